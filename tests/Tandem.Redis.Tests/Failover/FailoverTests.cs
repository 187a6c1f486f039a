namespace Tandem.Redis.Tests.Failover;

/// <summary>Three apps share each failover, since most of its time is Redis's own.</summary>
public abstract class FailoverTests(ReplicaPair redis) : IAsyncLifetime
{
    private BusyApp[] apps = [];

    public async ValueTask InitializeAsync()
    {
        await redis.StartAsync();

        // The multiplexer's own look at the roles, which it otherwise takes after a minute, falls within the test.
        var addresses = $"{redis.Addresses},configCheckSeconds=3";
        apps = await Task.WhenAll(
            BusyApp.StartAsync("documented", $"{addresses},{RedisUsers.Documented}"),
            BusyApp.StartAsync("harmless", $"{addresses},{RedisUsers.Harmless}"),
            BusyApp.StartWithOwnMultiplexerAsync(redis.Addresses));
    }

    [Fact]
    public async Task Everything_heals_with_a_gap_and_stays_so_after_a_planned_failover_and_after_a_crash()
    {
        Array.ForEach(apps, app => app.ExpectGap());
        await redis.FailOverAsync();
        await Task.WhenAll(apps[0].HealsAsync(), apps[1].HealsAsync(), OwnMultiplexerHealsAsync());
        await redis.SettleAsync();
        await KeepWorkingAsync();
        Assert.DoesNotContain([.. await redis.Replica.RunAsync("PUBSUB", "CHANNELS"), .. await redis.Replica.RunAsync("PUBSUB", "SHARDCHANNELS")], channel => channel.Contains("tandem:"));

        Array.ForEach(apps, app => app.ExpectGap());
        await redis.CrashAsync();
        await Task.WhenAll(apps.Select(app => app.HealsAsync()));
        await KeepWorkingAsync();

        await Task.WhenAll(apps.Select(app => app.AccountsForEveryNumberAsync()));
        Assert.DoesNotContain(apps.SelectMany(app => app.Here.Logs.Problems.Concat(app.There.Logs.Problems)), entry => entry.Message.Contains("NOPERM"));
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(apps.Select(app => app.DisposeAsync().AsTask()));
        await redis.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    // It goes by the servers' roles, which sentinels take their time to change.
    private async Task OwnMultiplexerHealsAsync()
    {
        await redis.Replica.CatchesUpAsync();
        await apps[2].HealsAsync();
    }

    private async Task KeepWorkingAsync()
    {
        using var pace = new PeriodicTimer(TimeSpan.FromMilliseconds(500));
        for (var round = 0; round < 8 && await pace.WaitForNextTickAsync(); round++)
        {
            await Task.WhenAll(apps.Select(app => app.WorksAsync()));
        }
    }

    public sealed class OfAReplicaPair() : FailoverTests(new ReplicaPair());

    public sealed class UnderSentinels() : FailoverTests(new SentinelPair());

    public sealed class InACluster() : FailoverTests(new ClusterPair());
}
