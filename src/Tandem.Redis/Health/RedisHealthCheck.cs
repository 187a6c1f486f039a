using System.Globalization;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Tandem.Redis;

/// <summary>
/// Healthy when every shard takes a write and allows all that Tandem asks of it, this node hears what is published, and all
/// of its subscriptions are live. A ping would not do: a Redis that is full or read-only answers that too.
/// </summary>
internal sealed class RedisHealthCheck(RedisConnection redis, IBackplane backplane) : IHealthCheck
{
    // Returns the commands that the ACL refuses, which Redis can tell from 7.0 on. Each has a key and its fewest arguments.
    private const string Probe = """
        redis.call('SET', KEYS[1], 1, 'PX', 5000)
        local refused = {}
        if redis.acl_check_cmd then
          local needed = {
            DEL = 0, EXISTS = 0, EXPIRE = 1, PEXPIRE = 1, PERSIST = 0, PTTL = 0, SETEX = 2, SADD = 1, SMEMBERS = 0,
            HDEL = 1, HGET = 1, HGETALL = 0, HKEYS = 0, HMGET = 1, HSET = 2, HSETNX = 2, LLEN = 0, LRANGE = 2, LTRIM = 2, RPUSH = 1,
            XADD = 3, XLEN = 0, XRANGE = 2, XTRIM = 2, ZADD = 2, ZCARD = 0, ZSCORE = 1, ZREM = 1,
            ZRANGE = 2, ZRANGEBYSCORE = 2, ZREMRANGEBYSCORE = 2}
          for command, count in pairs(needed) do
            local known, allowed = pcall(redis.acl_check_cmd, command, KEYS[1], unpack({'1', '1', '1'}, 1, count))
            if not (known and allowed) then table.insert(refused, command) end
          end
          if not redis.acl_check_cmd('TIME') then table.insert(refused, 'TIME') end
        end
        return refused
        """;

    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            return await FindFaultAsync(cancellationToken) is { } fault ? new(context.Registration.FailureStatus, fault) : HealthCheckResult.Healthy("Redis answers.");
        }
        catch (BackplaneException exception)
        {
            var fault = exception.InnerException is RedisServerException refusal ? $"Redis refuses commands: {refusal.Message}" : "No Redis primary answers.";
            return new(context.Registration.FailureStatus, $"{fault} This node's pages work, but what needs other nodes fails.", exception);
        }
    }

    private async Task<string?> FindFaultAsync(CancellationToken token)
    {
        var answers = await Task.WhenAll(KeyOnEachShard().Select(key => redis.EvaluateAsync(Probe, [key], [], token)));
        if (answers.SelectMany(answer => (string[])answer!).Distinct().Order().ToArray() is { Length: > 0 } refused)
        {
            return $"Redis does not allow commands that Tandem needs: {string.Join(", ", refused)}.";
        }

        if (redis.Refusals.Recent is { } reason)
        {
            return $"Redis has just refused something: {reason}";
        }

        return backplane is not RedisBackplane own ? null
            : own.Interrupted is > 0 and var count ? $"Redis answers, but {count} subscriptions are not back yet."
            : await own.HearsItselfAsync().WaitAsync(token) ? null
            : "Redis answers, but this node listens on another server than it publishes on.";
    }

    private IEnumerable<RedisKey> KeyOnEachShard()
    {
        var keys = Enumerable.Range(0, 100_000).Select(number => redis.Key("health", number.ToString(CultureInfo.InvariantCulture)));

        // The first check may come before the first survey.
        var cluster = redis.Layout.Cluster ?? Array.Find(redis.Multiplexer.GetServers(), server => server.IsConnected)?.ClusterConfiguration;
        var shards = cluster?.Nodes.Count(node => node.Slots.Count > 0) ?? 0;
        return keys.DistinctBy(key => cluster?.GetBySlot(key)?.EndPoint).Take(Math.Max(shards, 1));
    }
}
