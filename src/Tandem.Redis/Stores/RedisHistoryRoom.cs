using Tandem.Bounds;

namespace Tandem.Redis;

/// <summary>
/// Holds all histories together to a third of a Redis server's memory. No script can see them all, since a cluster spreads them
/// over its slots. So each node notes the sizes that it sees, and now and then enters them in a ledger that all nodes share.
/// </summary>
internal sealed class RedisHistoryRoom(RedisConnection redis, Budgets budgets, TimeProvider time)
{
    /// <summary>What a topic's keys and its lines in the ledger take without any message.</summary>
    private const int TopicOverhead = 1024;

    /// <summary>Redis sets this much aside for a stream with its first entry.</summary>
    private const int StreamOverhead = 4096;

    /// <summary>How much a node adds before it tells the ledger.</summary>
    private const int MostUnentered = 256 * 1024;

    /// <summary>Where an ACL hides the server's memory.</summary>
    private const long AssumedMemory = 768L * 1024 * 1024;

    /// <summary>
    /// Takes the sizes, and answers with the limit and the topics that must shrink, each with its new size. Large histories are
    /// halved, largest first. If there are none, or it is a mass of tiny ones that takes the room, those go that would expire first.
    /// </summary>
    private const string Enter = Lua.Now + """
        local sizes, ends, sum = KEYS[1], KEYS[2], KEYS[3]
        local info = redis.pcall('INFO', 'memory')
        local function stated(name)
          local value = type(info) == 'string' and tonumber(string.match(info, '\n' .. name .. ':(%d+)'))
          return value and value > 0 and value
        end
        local limit = math.floor((stated('maxmemory') or stated('total_system_memory') or ARGV[1]) / 3)

        -- A full Redis lets a script write only if it has begun by removing something.
        redis.call('ZREM', sizes, '')

        -- Redis may have evicted some of the three keys.
        if redis.call('EXISTS', sizes, ends, sum) < 3 then redis.call('DEL', sizes, ends, sum) end
        local total = tonumber(redis.call('HGET', sum, 'bytes')) or 0
        local function resize(topic, size)
          total = total + size - (tonumber(redis.call('ZSCORE', sizes, topic)) or 0)
          if size > 0 then return redis.call('ZADD', sizes, size, topic) end
          redis.call('ZREM', sizes, topic)
          redis.call('ZREM', ends, topic)
        end

        for i = 2, #ARGV, 3 do
          resize(ARGV[i], tonumber(ARGV[i + 1]))
          redis.call('ZADD', ends, now + ARGV[i + 2], ARGV[i])
        end
        for _, topic in ipairs(redis.call('ZRANGEBYSCORE', ends, '-inf', now, 'LIMIT', 0, 1000)) do resize(topic, 0) end

        local answer = {limit}
        while total > limit and #answer < 1000 do
          local largest = redis.call('ZRANGE', sizes, -1, -1, 'WITHSCORES')
          local topic, size = largest[1], math.floor(largest[2] / 2)
          if size < 65536 or total / redis.call('ZCARD', sizes) < 16384 then topic, size = redis.call('ZRANGE', ends, 0, 0)[1], 0 end
          resize(topic, size)
          table.insert(answer, topic)
          table.insert(answer, size)
        end

        redis.call('HSET', sum, 'bytes', total)
        local last = redis.call('ZRANGE', ends, -1, -1, 'WITHSCORES')[2] or now
        for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, last - now) end
        return answer
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private Dictionary<string, (long Bytes, TimeSpan Lifetime)> seen = [];
    private long unentered;
    private long? enteredAt;
    private long limit = long.MaxValue / 2;

    public LimitReport Report { get; } = budgets.ReportOf("redis-history", "Histories may take a third of Redis's maxmemory, and one of them half of that. If real users reach it, give Redis more memory.");

    /// <summary>What one topic may take.</summary>
    public long TopicBytes => Volatile.Read(ref limit) / 2;

    /// <summary>Notes a topic that was just used. Returns the topics that must shrink, each with its new size; 0 means that it is to be forgotten.</summary>
    /// <param name="topic">Its name.</param>
    /// <param name="bytes">What its messages take.</param>
    /// <param name="added">How much of that is new.</param>
    /// <param name="lifetime">When its keys expire.</param>
    public async ValueTask<IEnumerable<(string Topic, long Bytes)>> NoteAsync(string topic, long bytes, int added, TimeSpan lifetime)
    {
        Dictionary<string, (long Bytes, TimeSpan Lifetime)> entries;
        lock (gate)
        {
            unentered += added + (seen.ContainsKey(topic) ? 0 : TopicOverhead + StreamOverhead);
            seen[topic] = (bytes + (bytes > 0 ? StreamOverhead : 0) + TopicOverhead + (5L * topic.Length), lifetime);
            if (unentered < MostUnentered && enteredAt is { } last && time.GetElapsedTime(last) < Interval)
            {
                return [];
            }

            (entries, seen, unentered, enteredAt) = (seen, [], 0, time.GetTimestamp());
        }

        var answer = (RedisResult[])(await redis.EvaluateAsync(
            Enter,
            [redis.Key("history-room1", "", ":sizes"), redis.Key("history-room1", "", ":ends"), redis.Key("history-room1", "")],
            [AssumedMemory, .. entries.SelectMany(entry => new RedisValue[] { entry.Key, entry.Value.Bytes, Lua.Milliseconds(entry.Value.Lifetime) })]))!;
        Volatile.Write(ref limit, (long)answer[0]);
        return answer.Skip(1).Chunk(2).Select(victim => ((string)victim[0]!, (long)victim[1]));
    }
}
