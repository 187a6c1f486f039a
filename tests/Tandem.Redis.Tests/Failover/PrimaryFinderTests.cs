using Microsoft.Extensions.Diagnostics.HealthChecks;
using Tandem.Presence;

namespace Tandem.Redis.Tests.Failover;

public sealed class PrimaryFinderTests : IAsyncLifetime
{
    private readonly ReplicaPair redis = new();

    public async ValueTask InitializeAsync() => await redis.StartAsync();

    public ValueTask DisposeAsync() => redis.DisposeAsync();

    [Fact]
    public async Task One_address_is_followed_to_the_new_primary_while_the_old_connections_stand()
    {
        await using var name = new TcpProxy(new($"http://{redis.Primary.Address}"));
        await using var app = await BusyApp.StartAsync("named", name.Url.Authority);

        await redis.FailOverAsync();
        name.Target = new($"http://{redis.Primary.Address}");

        await app.HealsAsync();
        await app.AccountsForEveryNumberAsync();
    }

    [Fact]
    public async Task A_primary_that_hangs_is_left_for_its_successor_which_a_new_node_also_joins_when_there_are_two()
    {
        var addresses = $"{redis.Addresses},{RedisUsers.Documented}";
        await using var app = await BusyApp.StartAsync("frozen", addresses);

        await redis.FreezeAsync();
        await app.HealsAsync();
        await redis.Replica.SignalAsync("CONT");
        await using var late = await StartAsync(addresses, "tandem:frozen:");

        Assert.Equal(redis.Primary.Address, EndPointCollection.ToString(Assert.Single(late.Get<RedisConnection>().Multiplexer.GetEndPoints())));
        Assert.Contains(late.Logs.Problems, entry => entry.Message.Contains("Several Redis servers"));
        await app.WorksAsync();
    }

    [Fact]
    public async Task Presence_that_the_new_primary_never_got_is_put_right()
    {
        await using TestApp here = await StartAsync(redis.Addresses), there = await StartAsync(redis.Addresses);
        var tracker = here.Get<PresenceTracker>();
        var meta = System.Text.Json.JsonSerializer.SerializeToElement(0);
        var leaver = tracker.Add("room", "leaver", meta, names: null);
        await tracker.WriteAsync(leaver);
        await Eventually.TrueAsync(async () => await redis.Replica.RunAsync("KEYS", "*presence*") is [_]);

        await redis.Replica.RunAsync("REPLICAOF", "NO", "ONE");
        leaver.Entry = leaver.Entry with { State = PresenceState.Left };
        await tracker.WriteAsync(leaver);
        await tracker.WriteAsync(tracker.Add("room", "comer", meta, names: null));
        await redis.CrashAsync();

        await there.ReportsAsync(HealthStatus.Degraded);
        await there.ReportsAsync(HealthStatus.Healthy);
        await Eventually.TrueAsync(async () => await there.Get<IPresence>().ListAsync<int>("room") is [{ Key: "comer" }]);
    }

    [Fact]
    public async Task A_node_starts_while_the_sentinels_are_away_and_says_so()
    {
        await using var sentinel = new RedisProcess(isClusterNode: false) { IsSentinel = true, Settings = [$"sentinel monitor shop 127.0.0.1 {redis.Primary.Port} 1"] };
        await using var node = await StartAsync($"{sentinel.Address},serviceName=shop,connectTimeout=1000");
        await node.ReportsAsync(HealthStatus.Degraded);
        Assert.Contains(node.Logs.Problems, entry => entry.Message.Contains("No Redis sentinel names a primary for 'shop'"));

        await sentinel.StartAsync();

        await node.ReportsAsync(HealthStatus.Healthy);
    }

    private static Task<TestApp> StartAsync(string connectionString, string prefix = "tandem:") =>
        Task.Run(() => TestApp.StartAsync(_ => { }, builder => builder.Services.AddTandem().UseRedis(connectionString, prefix)));
}
