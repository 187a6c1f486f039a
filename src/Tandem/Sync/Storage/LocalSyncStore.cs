using System.Security.Cryptography;
using System.Text;
using Tandem.Sessions;

namespace Tandem.Sync;

/// <summary>The store of a single node: files for the objects that persist, and memory for the rest.</summary>
internal sealed class LocalSyncStore(TimeProvider time, StorageFolder? folder = null, IOptions<TandemOptions>? options = null) : ISyncStore
{
    private const int EndsPerLane = 256;

    private readonly MemorySyncStore memory = new(time);
    private readonly Lane[] lanes = [.. Enumerable.Range(0, 32).Select(_ => new Lane())];
    private readonly FileUsage? usage = folder is null ? null : new(Path.Combine(folder.Path, "objects"), options?.Value.Limits.MaxObjectFileBytes);

    public bool CanPersist => folder is not null;

    /// <summary>Whether the files are at their bound. It is for callers to hold back: what is handed to the store is written.</summary>
    public bool IsFull => usage?.IsFull == true;

    public ValueTask<SyncLog> CreateAsync(SyncKey key, string epoch, byte[] snapshot, SyncPosition? replaces = null) =>
        key.Lifetime is not null ? memory.CreateAsync(key, epoch, snapshot, replaces) : WithFileAsync(key, (file, lane) =>
        {
            var found = lane.Load(file);
            var log = found?.Replace(replaces, epoch, snapshot) ?? new(epoch, 0, snapshot, []);
            if (log != found)
            {
                lane.Ends.Remove(file);
                LogFile.Save(file, log.Read());
            }

            return log.Read();
        });

    public ValueTask<SyncLog?> ReadAsync(SyncKey key, string? epoch, long after) =>
        key.Lifetime is not null ? memory.ReadAsync(key, epoch, after) : WithFileAsync(key, (file, lane) =>
            epoch is not null && lane.Ends.GetValueOrDefault(file) == (epoch, after) ? new SyncLog(epoch, after, null, []) : lane.Load(file)?.Read(epoch, after));

    public ValueTask<long?> AppendAsync(SyncKey key, string epoch, long seen, IReadOnlyList<byte[]> entries) =>
        key.Lifetime is not null ? memory.AppendAsync(key, epoch, seen, entries) : WithFileAsync<long?>(key, (file, lane) =>
        {
            // The end is forgotten until the write has succeeded, so the next call repairs what a failed one left.
            if ((!lane.Ends.ContainsKey(file) && lane.Load(file) is null) || !lane.Ends.Remove(file, out var end) || end.Epoch != epoch || seen > end.Head || !File.Exists(file))
            {
                return null;
            }

            LogFile.Append(file, entries);
            return (lane.Ends[file] = (epoch, end.Head + entries.Count)).Head;
        });

    public async ValueTask CompactAsync(SyncKey key, string epoch, long version, byte[] snapshot)
    {
        if (key.Lifetime is not null)
        {
            await memory.CompactAsync(key, epoch, version, snapshot);
            return;
        }

        await WithFileAsync(key, (file, lane) =>
        {
            var shorter = lane.Load(file)?.Compact(epoch, version, snapshot);
            if (shorter is not null)
            {
                LogFile.Save(file, shorter.Read());
            }

            return shorter;
        });
    }

    public async ValueTask DeleteAsync(SyncKey key, SyncPosition head)
    {
        if (key.Lifetime is not null)
        {
            await memory.DeleteAsync(key, head);
            return;
        }

        await WithFileAsync(key, (file, lane) =>
        {
            var isUnchanged = lane.Load(file)?.EndsAt(head) == true;
            if (isUnchanged)
            {
                lane.Ends.Remove(file);
                File.Delete(file);
            }

            return isUnchanged;
        });
    }

    /// <summary>Runs on the thread pool, after the lane's earlier work. A hash names the file, since a name may hold anything.</summary>
    private ValueTask<T> WithFileAsync<T>(SyncKey key, Func<string, Lane, T> work)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(key.Name));
        var file = Path.Combine(folder!.Path, "objects", Convert.ToHexStringLower(hash, 0, 20) + ".log");
        var lane = lanes[hash[0] % lanes.Length];
        var use = folder.Use();
        lock (lane)
        {
            var result = lane.Last.ContinueWith(_ => usage!.Track(file, () => work(file, lane)), TaskScheduler.Default);
            lane.Last = result.ContinueWith(_ => use.Dispose(), TaskScheduler.Default);
            return new(result);
        }
    }

    /// <summary>Some of the files, which are worked on one at a time.</summary>
    private sealed class Lane
    {
        public Task Last { get; set; } = Task.CompletedTask;

        /// <summary>Where the logs end, so that an append reads nothing.</summary>
        public Dictionary<string, (string Epoch, long Head)> Ends { get; } = [];

        public HeldLog? Load(string file)
        {
            if (Ends.Count > EndsPerLane)
            {
                Ends.Clear();
            }

            Ends.Remove(file);
            var log = LogFile.Load(file);
            if (log is not null)
            {
                Ends[file] = (log.Epoch, log.Head);
            }

            return log;
        }
    }
}
