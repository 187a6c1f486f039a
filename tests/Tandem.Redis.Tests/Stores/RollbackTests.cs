using Tandem.History;
using Tandem.Sync;

namespace Tandem.Redis.Tests.Stores;

/// <summary>By default Redis comes back from a snapshot, which lacks the latest writes.</summary>
public sealed class RollbackTests(OneRedis redis) : IClassFixture<OneRedis>
{
    private readonly RedisHistoryStore history = new(redis.Connection);
    private readonly RedisSyncStore objects = new(redis.Connection);

    [Fact]
    public async Task A_history_keeps_its_messages_but_uses_no_position_twice()
    {
        await history.AppendAsync("chat", [1], new(10), default);
        await redis.RunAsync("SAVE");
        var lost = await history.AppendAsync("chat", [2], new(10), default);

        await RestartAsync();
        var next = await history.AppendAsync("chat", [3], new(10), default);

        Assert.NotEqual(lost.Epoch, next.Epoch);
        var slice = await history.ReadAsync("chat", HistoryRange.Latest(10), new(10), default);
        Assert.Equal([1, 3], slice.Messages.Select(message => (int)message.Bytes[0]));
        Assert.Equal(lost with { Offset = 1 }, slice.Origin);
    }

    [Fact]
    public async Task An_object_that_a_newcomer_reads_first_goes_on_under_a_new_epoch()
    {
        var key = await RollBackAsync("newcomer");

        var log = (await objects.ReadAsync(key, null, 0))!;

        Assert.NotEqual("e", log.Epoch);
        Assert.Equal(2, await objects.AppendAsync(key, log.Epoch, log.Head, [[3]]));
        Assert.Null(await objects.AppendAsync(key, "e", 2, [[4]]));
    }

    [Fact]
    public async Task A_node_that_has_seen_more_of_an_object_can_put_it_back()
    {
        var key = await RollBackAsync("holder");

        var log = (await objects.ReadAsync(key, "e", 2))!;

        Assert.Equal(("e", 1), (log.Epoch, log.Head));
        Assert.Equal([9], (await objects.CreateAsync(key, "f", [9], replaces: new("e", 0))).Snapshot);
    }

    private async Task<SyncKey> RollBackAsync(string name)
    {
        var key = new SyncKey(name, Lifetime: null);
        await objects.CreateAsync(key, "e", [0]);
        await objects.AppendAsync(key, "e", 0, [[1]]);
        await redis.RunAsync("SAVE");
        await objects.AppendAsync(key, "e", 1, [[2]]);
        await RestartAsync();
        return key;
    }

    private async Task RestartAsync()
    {
        await redis.KillAsync();
        await redis.StartAgainAsync();
        await Eventually.TrueAsync(async () => await Record.ExceptionAsync(() => redis.Connection.RunAsync(database => database.PingAsync())) is null);
    }
}
