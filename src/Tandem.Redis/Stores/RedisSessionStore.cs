namespace Tandem.Redis;

/// <summary>A session is a hash that expires as a whole.</summary>
internal sealed class RedisSessionStore(RedisConnection redis) : ISessionStore
{
    private const string Set = """
        for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
        redis.call('PEXPIRE', KEYS[1], ARGV[1])
        """;

    private const string GetOrAdd = """
        redis.call('HSETNX', KEYS[1], ARGV[2], ARGV[3])
        redis.call('PEXPIRE', KEYS[1], ARGV[1])
        return redis.call('HGET', KEYS[1], ARGV[2])
        """;

    public async ValueTask<byte[]?> GetAsync(string sessionId, string key, CancellationToken cancellationToken = default) =>
        await redis.RunAsync(KeyOf(sessionId), database => database.HashGetAsync(KeyOf(sessionId), key, CommandFlags.DemandMaster), cancellationToken);

    public async ValueTask<IReadOnlyList<string>> KeysAsync(string sessionId, CancellationToken cancellationToken = default) =>
        Array.ConvertAll(
            await redis.RunAsync(KeyOf(sessionId), database => database.HashKeysAsync(KeyOf(sessionId), CommandFlags.DemandMaster), cancellationToken), key => key.ToString());

    public async ValueTask SetAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        await redis.EvaluateAsync(Set, [KeyOf(sessionId)], [Lua.Milliseconds(lifetime), key, value], cancellationToken);

    public async ValueTask<byte[]> GetOrAddAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        (byte[])(await redis.EvaluateAsync(GetOrAdd, [KeyOf(sessionId)], [Lua.Milliseconds(lifetime), key, value], cancellationToken))!;

    public async ValueTask<bool> DeleteAsync(string sessionId, string key, CancellationToken cancellationToken = default) =>
        await redis.RunAsync(KeyOf(sessionId), database => database.HashDeleteAsync(KeyOf(sessionId), key), cancellationToken);

    public async ValueTask ClearAsync(string sessionId, CancellationToken cancellationToken = default) =>
        await redis.RunAsync(KeyOf(sessionId), database => database.KeyDeleteAsync(KeyOf(sessionId)), cancellationToken);

    public async ValueTask TouchAsync(string sessionId, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        await redis.RunAsync(KeyOf(sessionId), database => database.KeyExpireAsync(KeyOf(sessionId), lifetime), cancellationToken);

    // In a cluster the two ids are on different servers, so this can't be a rename. A failure halfway loses nothing.
    public async ValueTask RenewAsync(string sessionId, string newSessionId, TimeSpan lifetime, CancellationToken cancellationToken = default)
    {
        var values = await redis.RunAsync(KeyOf(sessionId), database => database.HashGetAllAsync(KeyOf(sessionId), CommandFlags.DemandMaster), cancellationToken);
        if (values.Length > 0)
        {
            RedisValue[] arguments = [Lua.Milliseconds(lifetime), .. values.SelectMany(entry => new[] { entry.Name, entry.Value })];
            await redis.EvaluateAsync(Set, [KeyOf(newSessionId)], arguments, cancellationToken);
            await ClearAsync(sessionId, cancellationToken);
        }
    }

    private RedisKey KeyOf(string sessionId) => redis.Key("session1", sessionId);
}
