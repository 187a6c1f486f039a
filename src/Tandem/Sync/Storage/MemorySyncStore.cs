namespace Tandem.Sync;

/// <summary>Keeps logs in this process.</summary>
internal sealed class MemorySyncStore(TimeProvider time) : ISyncStore
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly Dictionary<string, (HeldLog Log, DateTimeOffset Expires)> logs = [];
    private DateTimeOffset nextSweep;

    public ValueTask<SyncLog> CreateAsync(SyncKey key, string epoch, byte[] snapshot, SyncPosition? replaces = null)
    {
        lock (gate)
        {
            return new(Keep(key, Find(key)?.Replace(replaces, epoch, snapshot) ?? new(epoch, 0, snapshot, [])).Read());
        }
    }

    public ValueTask<SyncLog?> ReadAsync(SyncKey key, string? epoch, long after)
    {
        lock (gate)
        {
            return new(Find(key)?.Read(epoch, after));
        }
    }

    public ValueTask<long?> AppendAsync(SyncKey key, string epoch, long seen, IReadOnlyList<byte[]> entries)
    {
        lock (gate)
        {
            return new(Find(key) is { } log && log.Continues(epoch, seen) ? log.Append(entries) : null);
        }
    }

    public ValueTask CompactAsync(SyncKey key, string epoch, long version, byte[] snapshot)
    {
        lock (gate)
        {
            if (Find(key)?.Compact(epoch, version, snapshot) is { } shorter)
            {
                Keep(key, shorter);
            }

            return default;
        }
    }

    public ValueTask DeleteAsync(SyncKey key, SyncPosition head)
    {
        lock (gate)
        {
            if (Find(key)?.EndsAt(head) == true)
            {
                logs.Remove(key.Name);
            }

            return default;
        }
    }

    private HeldLog? Find(SyncKey key)
    {
        var now = time.GetUtcNow();
        if (now >= nextSweep)
        {
            nextSweep = now + SweepInterval;
            foreach (var (name, _) in logs.Where(entry => entry.Value.Expires <= now))
            {
                logs.Remove(name);
            }
        }

        return logs.TryGetValue(key.Name, out var held) && held.Expires > now ? Keep(key, held.Log) : null;
    }

    private HeldLog Keep(SyncKey key, HeldLog log)
    {
        logs[key.Name] = (log, time.GetUtcNow() + key.Lifetime ?? DateTimeOffset.MaxValue);
        return log;
    }
}
