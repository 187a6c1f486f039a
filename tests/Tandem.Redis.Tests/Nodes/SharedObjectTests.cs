using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Redis.Tests.Nodes;

[Synced]
internal sealed partial class Tally
{
    public partial int Last { get; set; }

    public partial SyncedList<int> Items { get; } = [];
}

public abstract class SharedObjectTests(RedisFixture redis)
{
    private readonly string prefix = RedisFixture.NewPrefix();
    private readonly ConcurrentQueue<SyncedChangeKind> rollbacks = new();

    [Fact]
    public async Task Concurrent_changes_on_two_nodes_get_one_order_and_outlive_both()
    {
        string order;
        await using (TestApp here = await StartAsync(), there = await StartAsync())
        {
            using SyncedLease<Tally> first = await OpenAsync(here), second = await OpenAsync(there);

            await Task.WhenAll(Task.Run(() => AddAsync(first.Value, 0, 100)), Task.Run(() => AddAsync(second.Value, 100, 100)));

            await Wait.UntilAsync(() => first.Value.Items.Count == 200 && Show(first.Value) == Show(second.Value));
            Assert.Equal(Enumerable.Range(0, 200), first.Value.Items.Order());
            order = Show(first.Value);
        }

        await using var later = await StartAsync();
        using var loaded = await OpenAsync(later);
        Assert.Equal(order, Show(loaded.Value));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_object_that_nodes_hold_outlives_a_restart_of_Redis_with_the_changes_made_meanwhile(bool fromSnapshot)
    {
        await using TestApp here = await StartAsync(), there = await StartAsync();
        using SyncedLease<Tally> first = await OpenAsync(here), second = await OpenAsync(there);
        await AddAsync(first.Value, 0, 2);
        await (fromSnapshot ? redis.RunAsync("SAVE") : Task.CompletedTask);
        await AddAsync(first.Value, 2, 2);
        await Wait.UntilAsync(() => second.Value.Items.Count == 4);

        await redis.KillAsync();
        var meanwhile = Task.WhenAll(AddAsync(first.Value, 4, 1), AddAsync(second.Value, 5, 1));
        await redis.StartAgainAsync();
        await meanwhile.WaitAsync(Wait.Deadline);

        await Wait.UntilAsync(() => first.Value.Items.Count == 6 && Show(first.Value) == Show(second.Value));
        Assert.Equal(Enumerable.Range(0, 6), first.Value.Items.Order());
    }

    [Theory]
    [InlineData("restart")]
    [InlineData("snapshot")]
    [InlineData("evict the log")]
    [InlineData("evict the hash")]
    public async Task Nothing_confirmed_is_lost_when_a_node_that_did_not_hold_the_objects_asks_first(string loss)
    {
        await using var proxy = new TcpProxy(new($"tcp://{redis.Servers[0].Address}"));
        await using TestApp holder = await StartAsync(redis.Servers.Length == 1 ? proxy : null), newcomer = await StartAsync();
        var held = await OpenManyAsync(holder);
        await Task.WhenAll(held.Select(tally => AddAsync(tally, 0, 2)));
        await (loss == "snapshot" ? redis.RunAsync("SAVE") : Task.CompletedTask);
        await Task.WhenAll(held.Select(tally => AddAsync(tally, 2, 2)));

        // A cluster's nodes are reached by their own addresses, so there it is a race.
        proxy.IsDown = true;
        proxy.Cut();
        await LoseAsync(loss);
        Tally[] late = [];
        await Eventually.TrueAsync(async () => await Record.ExceptionAsync(async () => late = await OpenManyAsync(newcomer)) is null);
        await Task.WhenAll(late.Select(tally => AddAsync(tally, 4, 5))).WaitAsync(Wait.Deadline);
        proxy.IsDown = false;

        await Wait.UntilAsync(() => held.Concat(late).All(tally => Show(tally) == "8: 0 1 2 3 4 5 6 7 8"));
        Assert.Contains(holder.Logs.Problems, entry => entry.Message.Contains("put them back"));
        Assert.DoesNotContain(holder.Logs.Problems, entry => entry.Message.Contains("was rolled back"));
    }

    [Theory]
    [InlineData("evict the log")]
    [InlineData("evict the hash")]
    public async Task An_eviction_that_no_node_can_repair_reaches_the_app_and_the_log(string loss)
    {
        await using (var first = await StartAsync())
        {
            await AddAsync((await OpenAsync(first)).Value, 0, 2);
        }

        await LoseAsync(loss);
        await using var later = await StartAsync();

        Assert.Empty((await OpenAsync(later)).Value.Items);
        Assert.Equal([SyncedChangeKind.Reset], rollbacks);
        Assert.Contains(later.Logs.Problems, entry => entry.Message.Contains("'tally:0' was rolled back"));
    }

    [Fact]
    public async Task A_restart_from_a_snapshot_that_no_node_can_judge_is_logged()
    {
        await using (var first = await StartAsync())
        {
            var tally = (await OpenAsync(first)).Value;
            await redis.RunAsync("SAVE");
            await AddAsync(tally, 0, 2);
        }

        await LoseAsync("snapshot");
        await using var later = await StartAsync();

        Assert.Empty((await OpenAsync(later)).Value.Items);
        Assert.Contains(later.Logs.Problems, entry => entry.Message.Contains("objects that no node holds were rolled back"));
    }

    private static async Task<Tally[]> OpenManyAsync(TestApp node) =>
        await Task.WhenAll(Enumerable.Range(0, 20).Select(async number => (await OpenAsync(node, number)).Value));

    private static async Task AddAsync(Tally tally, int from, int count)
    {
        foreach (var number in Enumerable.Range(from, count))
        {
            tally.Items.Add(number);
            tally.Last = number;
            await tally.ConfirmAsync();
        }
    }

    private static string Show(Tally tally) => $"{tally.Last}: {string.Join(' ', tally.Items)}";

    private static ValueTask<SyncedLease<Tally>> OpenAsync(TestApp node, int number = 0) => node.Get<ISyncedObjects>().OpenAsync<Tally>($"tally:{number}");

    private async Task LoseAsync(string how)
    {
        if (how is "restart" or "snapshot")
        {
            await redis.KillAsync();
            await redis.StartAgainAsync();
            return;
        }

        foreach (var key in await redis.RunAsync("KEYS", $"{prefix}{{sync1:*}}{(how == "evict the log" ? ":log" : "")}"))
        {
            await Eventually.TrueAsync(async () => await Record.ExceptionAsync(() => redis.Connection.RunAsync(database => database.KeyDeleteAsync(key))) is null);
        }
    }

    private Task<TestApp> StartAsync(TcpProxy? through = null) => Task.Run(() => TestApp.StartAsync(
        app => app.MapSynced<Tally>("tally:{number}", options => (options.Persist, options.Opened) = (true, (tally, _) => tally.OnChange(NoteRollback))),
        builder => builder.Services.AddTandem().UseRedis(through is null ? redis.ConnectionString : redis.ConnectionString.Replace(redis.Servers[0].Address, through.Url.Authority), prefix)));

    private void NoteRollback(SyncedChange change)
    {
        if (change.IsRollback)
        {
            rollbacks.Enqueue(change.Kind);
        }
    }

    public sealed class OnOneServer(OneRedis redis) : SharedObjectTests(redis), IClassFixture<OneRedis>;

    public sealed class OnACluster(RedisCluster redis) : SharedObjectTests(redis), IClassFixture<RedisCluster>;
}
