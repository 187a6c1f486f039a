using System.Collections.Concurrent;
using System.Security.Cryptography;
using Tandem.Presence;

namespace Tandem.Redis;

/// <summary>One sorted set holds when each node's lease ends, and a hash per topic holds the entries, under <c>node:id</c>.</summary>
internal sealed class RedisPresenceStore : IPresenceStore
{
    /// <summary>Random bytes ahead of an entry tell one write of it from the next.</summary>
    private const int StampLength = 8;

    /// <summary>Nodes put their entries again every hour, so this only ends a topic that is left with dead nodes' entries.</summary>
    private const long TopicLifetimeSeconds = 24 * 60 * 60;

    private const int MostRememberedRemovals = 1000;

    private const string Renew = Lua.Now + """
        redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)
        local added = redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
        return {added, redis.call('ZRANGE', KEYS[1], 0, -1)}
        """;

    private const string Holders = Lua.Now + "return redis.call('ZRANGEBYSCORE', KEYS[1], now + 1, '+inf')";

    private const string Put = """
        redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
        return redis.call('EXPIRE', KEYS[1], ARGV[3])
        """;

    // An entry that its node has put again since it was read stays.
    private const string RemoveLapsed = """
        for i = 1, #ARGV, 2 do
          if redis.call('HGET', KEYS[1], ARGV[i]) == ARGV[i + 1] then redis.call('HDEL', KEYS[1], ARGV[i]) end
        end
        """;

    private readonly RedisConnection redis;
    private readonly RedisKey leases;

    /// <summary>A replica or a snapshot may lack these. A node never uses an id twice, so each can be repeated.</summary>
    private readonly ConcurrentQueue<(RedisKey Key, string Field)> removals = new();

    /// <summary>Redis may have lost this node's last writes, though not its lease.</summary>
    private bool isInDoubt;
    private volatile RedisValue[]? lastRenewal;

    public RedisPresenceStore(RedisConnection redis)
    {
        (this.redis, leases) = (redis, redis.Key("leases1", "nodes"));
        redis.Lost += _ => Volatile.Write(ref isInDoubt, true);
        redis.Moved += () =>
        {
            Volatile.Write(ref isInDoubt, true);

            // At once, since other nodes list their topics again after the gap, and the outage has used up some of the lease.
            _ = RepairAsync(lastRenewal);
        };
    }

    public async ValueTask<LeaseRenewal> RenewAsync(string node, TimeSpan lease, CancellationToken token)
    {
        var result = await redis.EvaluateAsync(Renew, [leases], lastRenewal = [node, Lua.Milliseconds(lease)], token);
        var wasInDoubt = Interlocked.Exchange(ref isInDoubt, false);
        if (wasInDoubt)
        {
            await RepairAsync(renewal: null);
        }

        return new(WasHeld: (long)result[0] == 0 && !wasInDoubt, ((string[])result[1]!).ToHashSet());
    }

    public async ValueTask PutAsync(string topic, StoredPresence entry, CancellationToken token)
    {
        byte[] stamped = [.. RandomNumberGenerator.GetBytes(StampLength), .. entry.Bytes];
        await redis.EvaluateAsync(Put, [KeyOf(topic)], [$"{entry.Node}:{entry.Id}", stamped, TopicLifetimeSeconds], token);
    }

    public async ValueTask RemoveAsync(string topic, string node, string id, CancellationToken token)
    {
        var (key, field) = (KeyOf(topic), $"{node}:{id}");
        await redis.RunAsync(key, database => database.HashDeleteAsync(key, field), token);
        removals.Enqueue((key, field));
        if (removals.Count > MostRememberedRemovals)
        {
            removals.TryDequeue(out _);
        }
    }

    public async ValueTask<IReadOnlyList<StoredPresence>> ListAsync(string topic, CancellationToken token)
    {
        var fields = await redis.RunAsync(KeyOf(topic), database => database.HashGetAllAsync(KeyOf(topic), CommandFlags.DemandMaster), token);
        if (fields.Length == 0)
        {
            return [];
        }

        // Read second, so that a node which has just come is not taken for one that has gone.
        var holders = ((string[])(await redis.EvaluateAsync(Holders, [leases], [], token))!).ToHashSet();
        List<StoredPresence> entries = [];
        List<RedisValue> lapsed = [];
        foreach (var field in fields)
        {
            if (field.Name.ToString().Split(':') is [var node, var id] && holders.Contains(node))
            {
                entries.Add(new(node, id, ((byte[])field.Value!)[StampLength..]));
            }
            else
            {
                lapsed.AddRange(field.Name, field.Value);
            }
        }

        if (lapsed.Count > 0)
        {
            await redis.EvaluateAsync(RemoveLapsed, [KeyOf(topic)], [.. lapsed], token);
        }

        return entries;
    }

    private async Task RepairAsync(RedisValue[]? renewal)
    {
        try
        {
            await Task.WhenAll([
                renewal is null ? Task.CompletedTask : redis.EvaluateAsync(Renew, [leases], renewal),
                .. removals.Select(removal => redis.RunAsync(removal.Key, database => database.HashDeleteAsync(removal.Key, removal.Field)))]);
        }
        catch (BackplaneException)
        {
            Volatile.Write(ref isInDoubt, true);
        }
    }

    private RedisKey KeyOf(string topic) => redis.Key("presence1", topic);
}
