using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Tandem.Redis.Tests.Health;

public abstract class HealthTests(RedisFixture redis) : IAsyncLifetime
{
    private readonly string user = Guid.NewGuid().ToString("N");
    private readonly string prefix = RedisFixture.NewPrefix();
    private TestApp node = null!;

    public async ValueTask InitializeAsync()
    {
        await redis.RunAsync("ACL", "SETUSER", user, "on", ">test", "~*", "&*", "+@all");
        node = await Task.Run(() => TestApp.StartAsync(_ => { }, builder => builder.Services.AddTandem().UseRedis($"{redis.ConnectionString},user={user},password=test", prefix)));
        await node.ReportsAsync(HealthStatus.Healthy);
    }

    public async ValueTask DisposeAsync()
    {
        await node.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("maxmemory", "OOM")]
    [InlineData("min-replicas-to-write", "NOREPLICAS")]
    public async Task Any_one_server_that_takes_no_writes_is_reported_and_logged(string setting, string code)
    {
        foreach (var server in redis.Servers)
        {
            await server.RunAsync("CONFIG", "SET", setting, 1);
            var health = await node.HealthAsync();
            await server.RunAsync("CONFIG", "SET", setting, 0);

            Assert.Equal(HealthStatus.Degraded, health.Status);
            Assert.StartsWith($"Redis refuses commands: {code}", health.Description);
        }

        Assert.Single(node.Logs.Problems, entry => entry.Message.StartsWith($"Redis refused a command: {code}", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("-xadd", "XADD")]
    [InlineData("-@hash", "HSET")]
    [InlineData("-@scripting", "NOPERM")]
    [InlineData("-publish -spublish", "NOPERM")]
    public async Task A_command_that_the_ACL_lacks_is_reported_before_a_user_needs_it(string rules, string reason)
    {
        await redis.RunAsync(["ACL", "SETUSER", user, .. rules.Split(' ')]);

        var health = await node.HealthAsync();

        Assert.Equal(HealthStatus.Degraded, health.Status);
        Assert.Contains(reason, health.Description);
    }

    [Fact]
    public async Task A_refused_subscription_is_logged_once_and_reported_and_begins_with_a_gap_when_it_is_allowed()
    {
        await redis.RunAsync("ACL", "SETUSER", user, "resetchannels", $"&{prefix}{{own:*", "&__Booksleeve*");

        using var listener = new Listener<int>(node.Get<Tandem.PubSub.TopicHub>(), new("news"));

        await node.ReportsAsync(HealthStatus.Degraded);
        await redis.RunAsync("ACL", "SETUSER", user, "allchannels");
        await Wait.UntilAsync(() => listener.Gaps > 0);
        await node.ReportsAsync(HealthStatus.Healthy);
        Assert.Single(node.Logs.Problems, entry => entry.Message.StartsWith("Redis refused a subscription: NOPERM", StringComparison.Ordinal));
    }

    public sealed class OnOneServer(OneRedis redis) : HealthTests(redis), IClassFixture<OneRedis>
    {
        [Fact]
        public async Task A_server_that_is_read_only_is_reported_until_it_is_not()
        {
            await redis.RunAsync("REPLICAOF", "127.0.0.1", RedisProcess.FreePort());
            var health = await node.HealthAsync();
            await Wait.UntilAsync(() => node.Logs.Problems.Any(entry => entry.Message.Contains("No Redis primary answers")));
            await redis.RunAsync("REPLICAOF", "NO", "ONE");

            Assert.Equal(HealthStatus.Degraded, health.Status);
            await node.ReportsAsync(HealthStatus.Healthy);
        }
    }

    public sealed class OnACluster(RedisCluster redis) : HealthTests(redis), IClassFixture<RedisCluster>;
}
