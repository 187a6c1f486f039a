namespace Tandem.Redis.Tests.Failover;

/// <summary>A primary and its replica, which a test fails over by hand. Each failover returns when Redis has its new primary.</summary>
public class ReplicaPair(bool isCluster = false) : IAsyncDisposable
{
    protected static readonly string[] Settings = [.. RedisUsers.Settings, "repl-diskless-sync-delay 0", "cluster-node-timeout 3000", "cluster-replica-validity-factor 0"];

    public RedisProcess Primary { get; private set; } = new(isCluster) { Settings = Settings };

    public RedisProcess Replica { get; private set; } = new(isCluster) { Settings = Settings };

    public virtual string Addresses => $"{Primary.Address},{Replica.Address}";

    protected virtual RedisProcess[] Others => [];

    public virtual async Task StartAsync()
    {
        await Task.WhenAll(Primary.StartAsync(), Replica.StartAsync());
        await Replica.RunAsync("REPLICAOF", "127.0.0.1", Primary.Port);
        await Replica.CatchesUpAsync();
    }

    public async Task FailOverAsync()
    {
        await AskForFailoverAsync();
        await SwapAsync();
    }

    public async Task CrashAsync()
    {
        await Primary.KillAsync();
        await ReplaceAsync();
    }

    public async Task FreezeAsync()
    {
        await Primary.SignalAsync("STOP");
        await ReplaceAsync();
    }

    /// <summary>Waits until it could fail over again.</summary>
    public virtual Task SettleAsync() => Replica.CatchesUpAsync();

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Others.Append(Primary).Append(Replica).Select(server => server.DisposeAsync().AsTask()));
        GC.SuppressFinalize(this);
    }

    protected virtual async Task AskForFailoverAsync() => Assert.Equal(["OK"], await Primary.RunAsync("FAILOVER"));

    protected virtual Task PromoteAsync() => Replica.RunAsync("REPLICAOF", "NO", "ONE");

    private async Task ReplaceAsync()
    {
        await PromoteAsync();
        await SwapAsync();
    }

    private Task SwapAsync()
    {
        (Primary, Replica) = (Replica, Primary);
        return Primary.BecomesPrimaryAsync();
    }
}

/// <summary>A pair under three sentinels.</summary>
public sealed class SentinelPair : ReplicaPair
{
    public override string Addresses => $"{string.Join(',', Others.Select(sentinel => sentinel.Address))},serviceName=shop";

    protected override RedisProcess[] Others { get; } = [.. Enumerable.Range(0, 3).Select(_ => new RedisProcess(isClusterNode: false) { IsSentinel = true })];

    public override async Task StartAsync()
    {
        await base.StartAsync();
        await Task.WhenAll(Others.Select(sentinel =>
        {
            sentinel.Settings =
            [
                $"sentinel monitor shop 127.0.0.1 {Primary.Port} 2", "sentinel down-after-milliseconds shop 3000", "sentinel failover-timeout shop 5000",
                "user tandem on >secret &* +@all", "user harmless on >secret &* +@all",
            ];
            return sentinel.StartAsync();
        }));
        await SettleAsync();
    }

    public override async Task SettleAsync()
    {
        await base.SettleAsync();
        foreach (var sentinel in Others)
        {
            await Eventually.TrueAsync(async () =>
                string.Join(' ', await sentinel.RunAsync("SENTINEL", "REPLICAS", "shop")) is var replicas && replicas.Contains($"master-link-status ok master-host 127.0.0.1 master-port {Primary.Port}")
                && string.Join(' ', await sentinel.RunAsync("SENTINEL", "MASTER", "shop")).Contains("num-other-sentinels 2"));
        }
    }

    protected override Task AskForFailoverAsync() => Eventually.TrueAsync(async () => await Others[0].RunAsync("SENTINEL", "FAILOVER", "shop") is ["OK"]);

    protected override Task PromoteAsync() => Task.CompletedTask;
}

/// <summary>A cluster in which the pair has all slots but two, so that a failover hits every feature. The other two primaries vote.</summary>
public sealed class ClusterPair() : ReplicaPair(isCluster: true)
{
    /// <summary>Without the replica, which a client has to find by itself.</summary>
    public override string Addresses => $"{Primary.Address},{Others[0].Address}";

    protected override RedisProcess[] Others { get; } = [.. Enumerable.Range(0, 2).Select(_ => new RedisProcess(isClusterNode: true) { Settings = Settings })];

    private RedisProcess[] All => [Primary, .. Others, Replica];

    public override async Task StartAsync()
    {
        await Task.WhenAll(All.Select(server => server.StartAsync()));
        await Primary.RunAsync("CLUSTER", "ADDSLOTSRANGE", 2, 16383);
        await Task.WhenAll(Others.Select((server, slot) => server.RunAsync("CLUSTER", "ADDSLOTS", slot)));
        await Task.WhenAll(All.Select((server, index) => server.RunAsync("CLUSTER", "SET-CONFIG-EPOCH", index + 1)));
        await Task.WhenAll(All.SelectMany((server, index) => All[..index].Select(other => server.RunAsync("CLUSTER", "MEET", "127.0.0.1", other.Port, other.BusPort))));
        var id = (await Primary.RunAsync("CLUSTER", "MYID"))[0];
        await Eventually.TrueAsync(async () => await Replica.RunAsync("CLUSTER", "REPLICATE", id) is ["OK"]);
        await SettleAsync();
    }

    public override async Task SettleAsync()
    {
        await base.SettleAsync();
        foreach (var server in All)
        {
            await Eventually.TrueAsync(async () => (await server.RunAsync("CLUSTER", "INFO")).Contains("cluster_state:ok")
                && (await server.RunAsync("CLUSTER", "NODES")).Any(node => node.Contains(Replica.Address) && node.Contains("slave")));
        }
    }

    protected override async Task AskForFailoverAsync() => Assert.Equal(["OK"], await Replica.RunAsync("CLUSTER", "FAILOVER"));

    protected override Task PromoteAsync() => Task.CompletedTask;
}
