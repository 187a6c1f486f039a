using Tandem.Sync;
using Tandem.Tests.Json;

namespace Tandem.Tests.Sync;

/// <summary>Nodes of two releases of an app hold one object, as in a rolling deploy.</summary>
public sealed partial class DeployTests : SyncTest
{
    private readonly Cluster cluster = new();

    [Fact]
    public async Task Enums_go_by_name_in_entries_and_snapshots_and_browsers_get_their_own_releases_numbers()
    {
        var old = await OpenAsync<OldShop>();
        (old.Shipping, old.Last) = (Before.Shipping.Express, new("tea", Before.Shipping.Express));
        old.Tasks.Add(new() { Shipping = Before.Shipping.Standard });
        old.ByName["ann"] = Before.Shipping.Express;
        await old.ConfirmAsync();

        var fromEntries = await OpenAsync<NewShop>();
        await CompactAsync(old);
        var app = await StartAsync<NewShop>();

        Assert.All([fromEntries, await OpenAsync<NewShop>(app)], shop => Assert.Equal(
            (After.Delivery.Express, After.Delivery.Express, After.Delivery.Standard, After.Delivery.Express), (shop.Shipping, shop.Last!.Shipping, shop.Tasks[0].Shipping, shop.ByName["ann"])));
        Assert.Equal(2, (int)(await JoinAsync(app, "shop")).Root["shipping"]!);
    }

    [Fact]
    public async Task What_only_the_new_release_knows_outlives_a_snapshot_of_the_old_one()
    {
        var (oldApp, next) = (await StartAsync<OldShop>(), await OpenAsync<NewShop>());
        var old = await OpenAsync<OldShop>(oldApp);
        var changes = Record(old);
        (next.Motto, next.Manager, next.Spot) = ("Fresh", new() { Text = "Ann", Tags = ["boss"] }, new(1, 2, 3));
        next.Done = [new() { Text = "a" }, new() { Text = "b" }, new() { Text = "c", Shipping = After.Delivery.Express }];
        next.Done.Move(2, 0);
        next.Done.RemoveAt(1);
        next.Done[1].Text = "b, edited";
        (next.Stock["tea"], next.Stock["jam"]) = (5, 6);
        next.Stock.Remove("jam");
        await AgreeAsync(next, old);
        Assert.StartsWith("Set Spot", Assert.Single(changes));

        var loaded = await ReloadAfterSnapshotAsync(old);

        Assert.Equal(("Fresh", "Ann", "boss", new Spot3(1, 2, 3)), (loaded.Motto, loaded.Manager!.Text, loaded.Manager.Tags[0], loaded.Spot));
        Assert.Equal([("c", After.Delivery.Express), ("b, edited", After.Delivery.Pickup)], loaded.Done.Select(task => (task.Text, task.Shipping)));
        Assert.Equal([new("tea", 5)], loaded.Stock.ToArray());
        Assert.DoesNotContain("Fresh", (await JoinAsync(oldApp, "shop")).Snapshot.ToJsonString());
    }

    [Fact]
    public async Task Edits_inside_the_initial_value_of_a_new_property_are_carried_too()
    {
        var old = await OpenAsync<OldShop>();
        old.Tasks.Add(new() { Text = "made by the old release" });
        await old.ConfirmAsync();
        var next = await OpenAsync<NewShop>();
        next.Stock["tea"] = 5;
        next.Tasks[0].Tags.Add("one");
        next.Tasks[0].Tags.Add("two");
        await AgreeAsync(next, old);

        var loaded = await ReloadAfterSnapshotAsync(old);

        Assert.Equal(5, loaded.Stock["tea"]);
        Assert.Equal(["one", "two"], loaded.Tasks[0].Tags);
    }

    [Fact]
    public async Task An_item_moves_into_and_out_of_a_list_that_the_old_release_lacks()
    {
        var (old, next) = (await OpenAsync<OldShop>(), await OpenAsync<NewShop>());
        next.Tasks.Add(new() { Text = "a", Tags = ["urgent"], Shipping = After.Delivery.Express });
        next.Done.Add(new() { Text = "b", Tags = ["late"], Shipping = After.Delivery.Express });

        Move(next.Tasks, next.Done);
        Move(next.Done, next.Tasks);
        next.Done[0].Tags.Add("done");
        await AgreeAsync(next, old);

        Assert.Equal([("b", Before.Shipping.Express)], old.Tasks.Select(task => (task.Text, task.Shipping)));
        var loaded = await ReloadAfterSnapshotAsync(old);
        Assert.Equal(["b late Express", "a urgent,done Express"], loaded.Tasks.Concat(loaded.Done).Select(task => $"{task.Text} {string.Join(',', task.Tags)} {task.Shipping}"));

        void Move(SyncedList<NewTask> from, SyncedList<NewTask> to) => next.Batch(() =>
        {
            var task = from[0];
            from.RemoveAt(0);
            to.Add(task);
        });
    }

    [Fact]
    public async Task A_value_that_the_old_release_can_not_read_starts_anew_there_and_stays_stored_until_it_is_assigned()
    {
        var app = await StartAsync<OldShop>();
        var (old, next) = (await OpenAsync<OldShop>(app), await OpenAsync<NewShop>());
        (next.Shipping, next.ByName["ann"]) = (After.Delivery.Express, After.Delivery.Express);
        (next.Shipping, next.ByName["ann"], next.Last) = (After.Delivery.Pickup, After.Delivery.Pickup, new("tea", After.Delivery.Pickup));
        await AgreeAsync(next, old);

        Assert.Equal((Before.Shipping.Standard, 0, null), (old.Shipping, old.ByName.Count, old.Last));
        Assert.Contains(ProblemsOf(app), entry => entry.Message.Contains("OldShop.shipping that is no Shipping"));
        old.Shipping = Before.Shipping.Standard;
        await old.ConfirmAsync();

        var loaded = await ReloadAfterSnapshotAsync(old);
        Assert.Equal((After.Delivery.Standard, After.Delivery.Pickup, new After.Order("tea", After.Delivery.Pickup)), (loaded.Shipping, loaded.ByName["ann"], loaded.Last));
    }

    private static Replica ReplicaOf(ISynced shop) => shop.Node!.Replica;

    private static async Task AgreeAsync(ISynced writer, ISynced reader)
    {
        await writer.ConfirmAsync().WaitAsync(Wait.Deadline);
        await ReplicaOf(reader).Log.CatchUpAsync().WaitAsync(Wait.Deadline);
    }

    private async Task CompactAsync(ISynced shop)
    {
        var (at, _, encode) = ReplicaOf(shop).Snapshot();
        await cluster.CompactAsync(new("shop", null), at.Epoch, at.Version, encode());
        Assert.Empty((await cluster.ReadAsync(new("shop", null), null, 0))!.Entries);
    }

    /// <summary>Twice over, so that an old node also loads and writes what another has carried.</summary>
    private async Task<NewShop> ReloadAfterSnapshotAsync(OldShop old)
    {
        await CompactAsync(old);
        var another = await OpenAsync<OldShop>();
        another.ByName["other"] = Before.Shipping.Express;
        await another.ConfirmAsync();
        await CompactAsync(another);
        return await OpenAsync<NewShop>();
    }

    private async Task<TestApp> StartAsync<T>()
        where T : class, ISynced, new() => Own(await TestApp.StartAsync(app => app.MapSynced<T>("shop", options => options.Persist = true), cluster.Join));

    private async Task<T> OpenAsync<T>(TestApp? app = null)
        where T : class, ISynced, new() => (await (app ?? await StartAsync<T>()).Get<ISyncedObjects>().OpenAsync<T>("shop")).Value;

    internal sealed record Spot2(int X, int Y);

    internal sealed record Spot3(int X, int Y, int Z);

    [Synced]
    internal sealed partial class OldShop
    {
        public partial Before.Shipping Shipping { get; set; }

        public partial Before.Order? Last { get; set; }

        public partial Spot2? Spot { get; set; }

        public partial SyncedList<OldTask> Tasks { get; } = [];

        public partial SyncedDictionary<string, Before.Shipping> ByName { get; } = [];
    }

    [Synced]
    internal sealed partial class OldTask
    {
        public partial string Text { get; set; } = "";

        public partial Before.Shipping Shipping { get; set; }
    }

    [Synced]
    internal sealed partial class NewShop
    {
        public partial After.Delivery Shipping { get; set; } = After.Delivery.Standard;

        public partial After.Order? Last { get; set; }

        public partial Spot3? Spot { get; set; }

        public partial SyncedList<NewTask> Tasks { get; } = [];

        public partial SyncedDictionary<string, After.Delivery> ByName { get; } = [];

        public partial string Motto { get; set; } = "";

        public partial NewTask? Manager { get; set; }

        public partial SyncedList<NewTask> Done { get; set; } = [];

        public partial SyncedDictionary<string, int> Stock { get; } = [];
    }

    [Synced]
    internal sealed partial class NewTask
    {
        public partial string Text { get; set; } = "";

        public partial After.Delivery Shipping { get; set; }

        public partial SyncedList<string> Tags { get; set; } = [];
    }
}
