using Tandem.Connections;
using Tandem.History;

namespace Tandem.Redis;

/// <summary>A topic's history is a stream whose entry ids are the offsets, beside a hash with its epoch and head.</summary>
internal sealed class RedisHistoryStore(RedisConnection redis) : IHistoryStore
{
    private const string Open = Lua.Now + Lua.Run + Lua.Continuity + """
        local meta, log, witness = KEYS[1], KEYS[2], KEYS[3]
        local count, age = tonumber(ARGV[2]), tonumber(ARGV[3])
        local stored = redis.call('HMGET', meta, 'epoch', 'head')
        local epoch, head = stored[1], tonumber(stored[2]) or 0
        if not epoch then redis.call('DEL', log) end
        if not isUnbroken(meta, witness, epoch) then
          if epoch then redis.call('HSET', meta, 'origin', epoch .. ':' .. head) end
          epoch = ARGV[1]
          redis.call('HSET', meta, 'epoch', epoch)
          vouch(meta, witness, epoch)
        end

        local function isOld(offset)
          return now - redis.call('XRANGE', log, offset, offset)[1][2][2] > age
        end

        -- Drops what is no longer retained, and returns the oldest offset that is.
        local function trim()
          local first = head - redis.call('XLEN', log) + 1
          local oldest, young = math.max(first, head - count + 1), head + 1
          if age >= 0 and oldest <= head and isOld(oldest) then
            while oldest < young do
              local middle = math.floor((oldest + young) / 2)
              if isOld(middle) then oldest = middle + 1 else young = middle end
            end
          end
          if oldest > first then redis.call('XTRIM', log, 'MAXLEN', head - oldest + 1) end
          local lifetime = head > 0 and ARGV[5] or ARGV[4]
          for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, lifetime) end
          return oldest
        end

        """;

    private const string Append = Open + """
        head = head + 1
        redis.call('XADD', log, head .. '-0', 'at', now, 'message', ARGV[6])
        redis.call('HSET', meta, 'head', head)
        trim()
        return {epoch, head}
        """;

    private const string Read = Open + """
        local oldest = trim()
        local offset, limit = math.min(tonumber(ARGV[6]), head + 1), tonumber(ARGV[7])
        local from = math.max(ARGV[8] == '1' and offset - limit or offset + 1, oldest)
        local to = math.min(ARGV[8] == '1' and offset or from + limit, head + 1) - 1
        local messages = {}
        if from <= to then
          for i, entry in ipairs(redis.call('XRANGE', log, from, to)) do messages[i] = entry[2][4] end
        end
        return {epoch, head, oldest, from, messages, redis.call('HGET', meta, 'origin')}
        """;

    public async ValueTask<Position> AppendAsync(string topic, byte[] message, Retention retention, CancellationToken token) =>
        HeadOf(await RunAsync(Append, topic, retention, [message], token));

    public async ValueTask<HistorySlice> ReadAsync(string topic, HistoryRange range, Retention retention, CancellationToken token)
    {
        var result = await RunAsync(Read, topic, retention, [range.Offset, range.Limit, range.Backward], token);
        var from = (long)result[3];
        StoredMessage[] messages = [.. ((byte[][])result[4]!).Select((bytes, index) => new StoredMessage(from + index, bytes))];
        return new(HeadOf(result), (long)result[2], messages, (string?)result[5] is { } origin ? Position.Parse(origin) : null);
    }

    private static Position HeadOf(RedisResult result) => new((string)result[0]!, (long)result[1]);

    private Task<RedisResult> RunAsync(string script, string topic, Retention retention, RedisValue[] values, CancellationToken token) => redis.EvaluateAsync(
        script,
        [redis.Key("history1", topic), redis.Key("history1", topic, ":log"), redis.Key("history1", topic, ":run")],
        [
            RandomId.Create()[..8],
            retention.Count,
            retention.Age is { } age ? Lua.Milliseconds(age) : -1,
            Lua.Milliseconds(retention.IdleLifetime(hasMessages: false)),
            Lua.Milliseconds(retention.IdleLifetime(hasMessages: true)),
            .. values,
        ],
        token);
}
