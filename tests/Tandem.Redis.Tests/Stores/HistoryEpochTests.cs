using Microsoft.Extensions.Logging.Abstractions;
using Tandem.History;
using Tandem.Redis.Tests.Failover;

namespace Tandem.Redis.Tests.Stores;

/// <summary>However Redis loses a history's last messages, their positions are not given out again.</summary>
public abstract class HistoryEpochTests(string user) : IAsyncLifetime
{
    private readonly ReplicaPair redis = new();

    public async ValueTask InitializeAsync() => await redis.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await redis.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task After_a_restart_from_a_snapshot()
    {
        var first = await AppendAsync();
        await redis.Primary.RunAsync("SAVE");
        var lost = await AppendAsync();

        await redis.Primary.KillAsync();
        await redis.Primary.StartAsync();

        Assert.True(lost.Follows(first));
        await GoesOnInAnotherEpochAsync(lost);
    }

    [Fact]
    public async Task After_a_failover_to_a_replica_that_was_behind()
    {
        var lost = await AppendBehindTheReplicasBackAsync();

        await redis.CrashAsync();

        await GoesOnInAnotherEpochAsync(lost);
    }

    [Fact]
    public async Task After_a_failover_and_back_to_the_same_process()
    {
        var lost = await AppendBehindTheReplicasBackAsync();

        await redis.Primary.RunAsync("REPLICAOF", "127.0.0.1", redis.Replica.Port);
        await redis.Primary.CatchesUpAsync();
        await redis.Primary.RunAsync("REPLICAOF", "NO", "ONE");

        await GoesOnInAnotherEpochAsync(lost);
    }

    private async Task<Position> AppendBehindTheReplicasBackAsync()
    {
        await AppendAsync();
        await Eventually.TrueAsync(async () => await redis.Replica.RunAsync("KEYS", "*:log") is [_]);
        await redis.Replica.RunAsync("REPLICAOF", "NO", "ONE");
        return await AppendAsync();
    }

    private async Task GoesOnInAnotherEpochAsync(Position lost)
    {
        var next = await AppendAsync();

        Assert.Equal(lost.Offset, next.Offset);
        Assert.NotEqual(lost.Epoch, next.Epoch);
        Assert.True((await AppendAsync()).Follows(next));
    }

    /// <summary>As a node would that has just started, and knows nothing of what went before.</summary>
    private async Task<Position> AppendAsync()
    {
        var multiplexer = await ConnectionMultiplexer.ConnectAsync($"{redis.Primary.Address},{user},asyncTimeout=30000,connectTimeout=30000");
        using var connection = new RedisConnection(multiplexer, ownsMultiplexer: true, "tandem:", NullLogger<RedisConnection>.Instance);
        return await new RedisHistoryStore(connection).AppendAsync("chat", [1], new(10), default);
    }

    public sealed class WithTheDocumentedAcl() : HistoryEpochTests(RedisUsers.Documented);

    public sealed class WithoutDangerousCommands() : HistoryEpochTests(RedisUsers.Harmless);
}
