using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Tandem.Redis.Tests.Health;

public abstract class HangTests(RedisFixture redis)
{
    [Fact]
    public async Task Once_a_server_is_known_to_hang_nothing_waits_for_it()
    {
        await using var node = await Task.Run(() =>
            TestApp.StartAsync(_ => { }, builder => builder.Services.AddTandem().UseRedis($"{redis.ConnectionString},asyncTimeout=2000", RedisFixture.NewPrefix())));
        var (connection, sessions) = (node.Get<RedisConnection>(), node.Get<ISessionStore>());
        await node.ReportsAsync(HealthStatus.Healthy);
        var holder = EndPointCollection.ToString(await connection.Multiplexer.GetDatabase().IdentifyEndpointAsync(connection.Key("session1", "visitor")));
        var server = redis.Servers.Single(server => server.Address == holder);

        await server.SignalAsync("STOP");
        await Wait.UntilAsync(() => connection.Layout.Roles.Values.Contains(ServerRole.Silent));

        Assert.IsAssignableFrom<IOException>(sessions.GetAsync("visitor", "cart").AsTask().Exception?.InnerException);
        Assert.Equal(HealthStatus.Degraded, (await node.HealthAsync()).Status);
        await server.SignalAsync("CONT");
        await node.ReportsAsync(HealthStatus.Healthy);
        Assert.Null(await sessions.GetAsync("visitor", "cart"));
    }

    public sealed class OnOneServer(OneRedis redis) : HangTests(redis), IClassFixture<OneRedis>;

    public sealed class OnACluster(RedisCluster redis) : HangTests(redis), IClassFixture<RedisCluster>;
}
