using Tandem.Connections;
using Tandem.Sync;

namespace Tandem.Redis;

/// <summary>
/// A shared object is a hash with its epoch, its snapshot and that snapshot's version, beside a list of the entries since.
/// Redis may evict either key alone, so the hash also notes where the list ends.
/// </summary>
internal sealed partial class RedisSyncStore(RedisConnection redis, ILogger<RedisSyncStore>? logger = null) : ISyncStore
{
    // Every script starts from the epoch and version that its caller knows.
    private const string Open = Lua.Run + Lua.Continuity + """
        local meta, log, witness = KEYS[1], KEYS[2], KEYS[3]
        local lifetime, unusedEpoch, known, seen = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4])
        local stored = redis.call('HMGET', meta, 'epoch', 'start', 'end')
        local epoch, start = stored[1], tonumber(stored[2]) or 0
        local head = start + redis.call('LLEN', log)

        -- Tandem 0.1.0 doesn't note the end, so the note may be behind, or of an earlier epoch.
        local notedEpoch, notedHead = string.match(stored[3] or '', '^(.+):(%d+)$')
        local isCut = notedEpoch == epoch and tonumber(notedHead) > head
        if isCut then redis.call('HSET', meta, 'cut', 1) end

        -- A log from another run may have lost its end too. A caller who has seen more will replace it, and so loses nothing.
        -- For any other it goes on under a new epoch, so that no version ever has two meanings.
        local isInDoubt = epoch and not isUnbroken(meta, witness, epoch) and not (known == epoch and seen > head)
        if isCut or isInDoubt then
          epoch = unusedEpoch
          redis.call('HSET', meta, 'epoch', epoch)
          vouch(meta, witness, epoch)
        end
        local continues = epoch == known and seen <= head

        local function keep(result)
          local note = epoch and string.format('%s:%d', epoch, head)
          if note and note ~= stored[3] then redis.call('HSET', meta, 'end', note) end
          for _, key in ipairs(KEYS) do
            if lifetime == '' then redis.call('PERSIST', key) else redis.call('PEXPIRE', key, lifetime) end
          end
          return result
        end

        local function whole()
          return {epoch, start, redis.call('HGET', meta, 'snapshot'), redis.call('LRANGE', log, 0, -1), redis.call('HDEL', meta, 'cut'), isInDoubt and run}
        end

        """;

    private const string Create = Open + """
        if not epoch and redis.call('DEL', log) == 1 then
          head = 0
          redis.call('HSET', meta, 'cut', 1)
        end
        if not epoch or (epoch == known and start == tonumber(ARGV[7])) then
          epoch, start, head = ARGV[5], 0, head - start
          redis.call('HSET', meta, 'epoch', epoch, 'start', start, 'snapshot', ARGV[6])
          vouch(meta, witness, epoch)
        end
        return keep(whole())
        """;

    private const string Read = Open + """
        if continues and seen >= start then return keep({epoch, seen, false, redis.call('LRANGE', log, seen - start, -1), 0}) end
        return keep(epoch and whole())
        """;

    private const string Append = Open + """
        if not continues then return keep(false) end
        for i = 5, #ARGV do redis.call('RPUSH', log, ARGV[i]) end
        head = head + #ARGV - 4
        return keep(head)
        """;

    private const string Compact = Open + """
        if continues and seen > start then
          redis.call('HSET', meta, 'start', seen, 'snapshot', ARGV[5])
          redis.call('LTRIM', log, seen - start, -1)
        end
        return keep(false)
        """;

    private const string Delete = Open + """
        if continues and seen == head then return redis.call('DEL', meta, log, witness) end
        return keep(false)
        """;

    private string? doubtedRun;

    public async ValueTask<SyncLog> CreateAsync(SyncKey key, string epoch, byte[] snapshot, SyncPosition? replaces = null) =>
        LogOf(await RunAsync(Create, key, replaces?.Epoch, long.MaxValue, [epoch, snapshot, replaces?.Version ?? 0]))!;

    public async ValueTask<SyncLog?> ReadAsync(SyncKey key, string? epoch, long after)
    {
        var result = await RunAsync(Read, key, epoch, after, []);

        // A reader that has no copy can't tell whether anything is missing, and neither can Redis.
        if (epoch is null && result.Length > 5 && (string?)result[5] is { } run && Interlocked.Exchange(ref doubtedRun, run) != run && logger is not null)
        {
            LogInDoubt(logger);
        }

        return LogOf(result);
    }

    public async ValueTask<long?> AppendAsync(SyncKey key, string epoch, long seen, IReadOnlyList<byte[]> entries) =>
        (long?)await RunAsync(Append, key, epoch, seen, [.. entries]);

    public async ValueTask CompactAsync(SyncKey key, string epoch, long version, byte[] snapshot) => await RunAsync(Compact, key, epoch, version, [snapshot]);

    public async ValueTask DeleteAsync(SyncKey key, SyncPosition head) => await RunAsync(Delete, key, head.Epoch, head.Version, []);

    [LoggerMessage(LogLevel.Warning, "Redis has restarted or failed over since some shared objects were last used. If it came back without its latest writes, those objects that no node holds were rolled back.")]
    private static partial void LogInDoubt(ILogger logger);

    private static SyncLog? LogOf(RedisResult result) =>
        result.IsNull ? null : new((string)result[0]!, (long)result[1], (byte[]?)result[2], (byte[][])result[3]!) { HasLostEntries = (int)result[4] == 1 };

    private Task<RedisResult> RunAsync(string script, SyncKey key, string? epoch, long seen, RedisValue[] values) => redis.EvaluateAsync(
        script,
        [redis.Key("sync1", key.Name), redis.Key("sync1", key.Name, ":log"), redis.Key("sync1", key.Name, ":run")],
        [key.Lifetime is { } lifetime ? Lua.Milliseconds(lifetime) : RedisValue.EmptyString, RandomId.Create()[..8], epoch ?? "", seen, .. values]);
}
