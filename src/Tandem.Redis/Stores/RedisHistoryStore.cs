using Tandem.Bounds;
using Tandem.Connections;
using Tandem.History;

namespace Tandem.Redis;

/// <summary>A topic's history is a stream whose entry ids are the offsets, beside a hash with its epoch and head.</summary>
/// <param name="redis">The way to Redis.</param>
/// <param name="budgets">Hears of what is dropped for room. Without it, only retention bounds a history.</param>
/// <param name="time">The app's clock.</param>
internal sealed class RedisHistoryStore(RedisConnection redis, Budgets? budgets = null, TimeProvider? time = null) : IHistoryStore
{
    /// <summary>
    /// The hash has the sum of all messages' bytes, and each entry that sum before it, so the size of any tail is known at once.
    /// Entries from a release that didn't count have none, and go only along with a later one.
    /// </summary>
    private const string Fit = """
        -- Drops the oldest messages up to 'last' until the rest fit. Returns the oldest that is left, and their size.
        local function fit(oldest, head, last, room)
          local counted = redis.call('HMGET', KEYS[1], 'sum', 'counted')
          local size = 0
          for offset = math.max(oldest, tonumber(counted[2]) or head + 1), head do
            local before = redis.call('XRANGE', KEYS[2], offset, offset)[1][2][6]
            if before and (counted[1] - before <= room or offset > last) then
              size = counted[1] - before
              break
            end
            if before then oldest = offset + 1 end
          end
          if redis.call('XLEN', KEYS[2]) > head - oldest + 1 then redis.call('XTRIM', KEYS[2], 'MAXLEN', head - oldest + 1) end
          return oldest, size
        end

        """;

    private const string Shrink = Fit + """
        local head = tonumber(redis.call('HGET', KEYS[1], 'head')) or 0
        if ARGV[1] == '0' or head == 0 then return redis.call('DEL', unpack(KEYS)) end
        fit(head - redis.call('XLEN', KEYS[2]) + 1, head, head, tonumber(ARGV[1]))
        """;

    private const string Open = Lua.Now + Lua.Run + Lua.Continuity + Fit + """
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

        -- Drops what is no longer retained, and what has no room. Returns the oldest offset that is left, the size, and how many had no room.
        local function trim()
          local first = head - redis.call('XLEN', log) + 1
          local oldest, young = math.max(first, head - count + 1), head + 1
          if age >= 0 and oldest <= head and isOld(oldest) then
            while oldest < young do
              local middle = math.floor((oldest + young) / 2)
              if isOld(middle) then oldest = middle + 1 else young = middle end
            end
          end
          local left, size = fit(oldest, head, head - 1, tonumber(ARGV[6]))
          local lifetime = head > 0 and ARGV[5] or ARGV[4]
          for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, lifetime) end
          return left, size, left - oldest
        end

        """;

    // An entry takes about 64 bytes besides its message.
    private const string Append = Open + """
        head = head + 1
        local sum = tonumber(redis.call('HGET', meta, 'sum')) or 0
        redis.call('XADD', log, head .. '-0', 'at', now, 'message', ARGV[7], 'before', sum)
        redis.call('HSET', meta, 'head', head, 'sum', sum + #ARGV[7] + 64)
        redis.call('HSETNX', meta, 'counted', head)
        local _, size, dropped = trim()
        return {epoch, head, size, dropped}
        """;

    private const string Read = Open + """
        local oldest, size, dropped = trim()
        local offset, limit, backward, bytes = math.min(tonumber(ARGV[7]), head + 1), tonumber(ARGV[8]), ARGV[9] == '1', tonumber(ARGV[10])
        local start, step = math.max(offset + 1, oldest), 1
        if backward then start, step = offset - 1, -1 end
        local messages, at = {}, start
        while at >= oldest and at <= head and #messages < limit and bytes > 0 do
          table.insert(messages, redis.call('XRANGE', log, at, at)[1][2][4])
          bytes, at = bytes - #messages[#messages], at + step
        end
        return {epoch, head, size, dropped, oldest, start, messages, redis.call('HGET', meta, 'origin')}
        """;

    private readonly RedisHistoryRoom? room = budgets is null ? null : new(redis, budgets, time ?? TimeProvider.System);

    public async ValueTask<Position> AppendAsync(string topic, byte[] message, Retention retention, CancellationToken token) =>
        HeadOf(await RunAsync(Append, topic, retention, [message], message.Length, token));

    public async ValueTask<HistorySlice> ReadAsync(string topic, HistoryRange range, Retention retention, CancellationToken token)
    {
        var result = await RunAsync(Read, topic, retention, [range.Offset, range.Limit, range.Backward, range.Bytes], added: 0, token);
        var (start, step) = ((long)result[5], range.Backward ? -1 : 1);
        var messages = ((byte[][])result[6]!).Select((bytes, index) => new StoredMessage(start + (index * step), bytes));
        return new(HeadOf(result), (long)result[4], [.. range.Backward ? messages.Reverse() : messages], (string?)result[7] is { } origin ? Position.Parse(origin) : null);
    }

    private static Position HeadOf(RedisResult result) => new((string)result[0]!, (long)result[1]);

    private RedisKey[] KeysOf(string topic) => [redis.Key("history1", topic), redis.Key("history1", topic, ":log"), redis.Key("history1", topic, ":run")];

    private async Task<RedisResult> RunAsync(string script, string topic, Retention retention, RedisValue[] values, int added, CancellationToken token)
    {
        var result = await redis.EvaluateAsync(
            script,
            KeysOf(topic),
            [
                RandomId.Create()[..8],
                retention.Count,
                retention.Age is { } age ? Lua.Milliseconds(age) : -1,
                Lua.Milliseconds(retention.IdleLifetime(hasMessages: false)),
                Lua.Milliseconds(retention.IdleLifetime(hasMessages: true)),
                room?.TopicBytes ?? long.MaxValue,
                .. values,
            ],
            token);
        if (room is not null)
        {
            await MakeRoomAsync(room, topic, (long)result[2], (long)result[3], added, retention.IdleLifetime(hasMessages: (long)result[1] > 0));
        }

        return result;
    }

    private async Task MakeRoomAsync(RedisHistoryRoom all, string topic, long size, long dropped, int added, TimeSpan lifetime)
    {
        for (var count = 0; count < dropped; count++)
        {
            all.Report.Dropped("the oldest message of a history that took over half of the room");
        }

        try
        {
            await Task.WhenAll((await all.NoteAsync(topic, size, added, lifetime)).Select(victim =>
            {
                all.Report.Dropped(victim.Bytes > 0 ? "the older half of one of the largest histories" : "the history that would have expired first");
                return redis.EvaluateAsync(Shrink, KeysOf(victim.Topic), [victim.Bytes]);
            }));
        }
        catch (BackplaneException)
        {
            // The call itself has succeeded. The connection logs the outage or refusal, and a topic's next use enters its size.
        }
    }
}
