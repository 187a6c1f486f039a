using Microsoft.AspNetCore.Builder;
using Tandem.Bounds;
using Tandem.Patterns;
using Tandem.Sync;

namespace Tandem.Tests.Sync;

public sealed class BoundTests : SyncTest, IDisposable
{
    private const long Memory = 32 * 1024 * 1024;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("tandem-objects");

    [Fact]
    public async Task Objects_that_were_only_opened_make_way_before_any_that_is_in_use_or_was_changed()
    {
        var app = await StartAsync(options => options.MaxObjects = 20);
        using var metrics = new MetricRecorder(app);
        var used = await OpenAsync(app, "board:used");
        await VisitAsync(app, "board:changed", board => board.A = 1);

        for (var n = 0; n < 200; n++)
        {
            await VisitAsync(app, $"board:{n}");
        }

        Assert.False((await JoinAsync(app, "board:one-more")).Answer.IsFailure);
        Assert.Same(used, await OpenAsync(app, "board:used"));
        Assert.Equal(1, (await OpenAsync(app, "board:changed")).A);
        Assert.InRange(metrics.Of("tandem.limit.drops", "shared-object-count").Sum(), 183, 203);
        Assert.Contains("loses nothing", Assert.Single(ProblemsOf(app)).Message);
    }

    [Fact]
    public async Task A_browser_that_is_away_makes_way_and_is_told_to_join_again_unless_it_would_lose_changes()
    {
        var app = await StartAsync(options => options.MaxObjects = 2);
        var (writer, reader) = (await JoinAsync(app, "board:changed"), await JoinAsync(app, "board:blank"));
        await writer.SendAsync("""[[0,0,"a",1]]""");
        Assert.Equal("limit", (await JoinAsync(app, "board:third")).Answer.Code);

        await writer.DisposeAsync();
        await reader.DisposeAsync();
        await Wait.UntilAsync(() => app.Get<LiveConnections>().All.OnThisNode().Count(connection => connection.Transport == LiveTransports.None) == 2);

        Assert.False((await JoinAsync(app, "board:third")).Answer.IsFailure);
        Assert.Equal("limit", (await JoinAsync(app, "board:fourth")).Answer.Code);
        await using var back = await WireClient.ConnectAsync(app.Url, hello: reader.Client.ResumeHello());
        Assert.True((bool)(await back.NextAsync(frame => frame.ToString().Contains("released"))).Body!["rejoin"]!);
    }

    [Fact]
    public async Task Idle_objects_stay_within_their_share_of_memory_and_large_ones_go_first()
    {
        var app = await StartAsync(build: WithLittleMemory);
        var budget = app.Get<Budgets>().Of(Holder.SharedObjects);
        await VisitAsync(app, "board:small", board => board.A = 1);

        for (var n = 0; n < 50; n++)
        {
            await VisitAsync(app, $"board:{n}", board => board.Title = new('x', 50_000));
        }

        Assert.Equal(1, (await OpenAsync(app, "board:small")).A);
        Assert.InRange(budget.Used, budget.Limit / 2, budget.Limit);
        Assert.Null(await app.Get<ISyncStore>().ReadAsync(new("board:0", TimeSpan.FromMinutes(10)), null, 0));
        Assert.Contains(ProblemsOf(app), entry => entry.Message.Contains("with its contents"));
    }

    [Fact]
    public async Task A_browser_that_fills_the_room_of_large_objects_is_refused_while_others_go_on()
    {
        var app = await StartAsync(build: WithLittleMemory);
        var (greedy, budget) = (await JoinAsync(app, "board:greedy"), app.Get<Budgets>().Of(Holder.SharedObjects));
        var scores = string.Join(',', Enumerable.Range(0, 1000).Select(n => $"\"{n}\":1"));
        var (count, refusal) = (0, (string?)null);

        while (refusal is null && ++count < 100)
        {
            var id = WireCopy.FirstId + count;
            refusal = (string?)(await greedy.SendAsync($$$"""[[0,{{{greedy.Root["scores"]}}},"k{{{count}}}",{{{id}}},{"{{{id}}}":{ {{{scores}}} }}]]"""))?["code"];
        }

        Assert.Equal("too-large", refusal);
        Assert.InRange(budget.Used, budget.Limit / 2, budget.Limit);
        var other = await JoinAsync(app, "board:other");
        Assert.Null(await other.SendAsync($"""[[2,{other.Root["labels"]},-1,0,{WireCopy.FirstId},"fits"]]"""));
        Assert.Null(await greedy.SendAsync($"""[[1,{greedy.Root["scores"]},"k1"]]"""));
    }

    [Fact]
    public async Task Names_that_were_only_tried_leave_no_files()
    {
        var app = await StartAsync(options => (options.Persist, options.MaxObjects) = (true, 5), builder => builder.Services.AddTandem().UseFileStorage(folder.FullName));
        await VisitAsync(app, "board:changed", board => board.A = 1);

        for (var n = 0; n < 50; n++)
        {
            await VisitAsync(app, $"board:{n}");
        }

        await Wait.UntilAsync(() => folder.GetFiles("*.log", SearchOption.AllDirectories).Length == 5);
        Assert.Equal(1, (await OpenAsync(app, "board:changed")).A);
    }

    [Fact]
    public async Task A_full_disk_takes_no_new_object_and_no_growth_but_keeps_what_it_has()
    {
        var app = await StartAsync(
            options => options.Persist = true, builder => builder.Services.AddTandem(options => options.Limits.MaxObjectFileBytes = 20_000).UseFileStorage(folder.FullName));
        var (board, browser) = (await OpenAsync(app), await JoinAsync(app));
        await browser.SendAsync("""[[0,0,"a",1]]""");
        board.Title = new('x', 20_000);
        await board.ConfirmAsync();

        Assert.Equal("limit", (await JoinAsync(app, "board:2")).Answer.Code);
        Assert.Equal("too-large", (string?)(await browser.SendAsync($"""[[2,{browser.Root["labels"]},-1,0,{WireCopy.FirstId},"more"]]"""))!["code"]);
        Assert.Null(await browser.SendAsync("""[[0,0,"a",2]]"""));

        board.Title = "short";
        await Wait.UntilAsync(() => !app.Get<SyncServices>().Bounds.IsDiskFull);
        Assert.False((await JoinAsync(app, "board:2")).Answer.IsFailure);
    }

    [Fact]
    public async Task Changes_that_wait_for_the_store_are_bounded_and_all_that_were_taken_arrive()
    {
        var cluster = new Cluster();
        var app = await StartAsync(build: builder =>
        {
            WithLittleMemory(builder);
            cluster.Join(builder);
        });
        var (board, browser, budget) = (await OpenAsync(app), await JoinAsync(app), app.Get<Budgets>().Of(Holder.PendingChanges));
        cluster.IsDown = true;
        board.A = 1;
        await Wait.UntilAsync(() => ProblemsOf(app).Any());
        await Wait.UntilAsync(() => ((ISynced)board).Node!.Replica.Log.IsFailing);

        var error = Assert.Throws<IOException>(() => Enumerable.Range(2, 100_000).ToList().ForEach(n => board.A = n));
        Assert.Contains("was not made", error.Message);
        Assert.InRange(budget.Used, budget.Limit, budget.Limit + 2000);
        Assert.Equal("unavailable", (string?)(await browser.SendAsync("""[[0,0,"b",1]]""", number: 1))!["code"]);

        cluster.IsDown = false;
        await board.ConfirmAsync().WaitAsync(Wait.Deadline);
        Assert.Equal((board.A, 0), (VersionOf(board), budget.Used));
        Assert.Null(await browser.SendAsync("""[[0,0,"b",1]]""", number: 1));
    }

    [Fact]
    public async Task A_script_is_told_when_every_object_that_a_node_may_hold_is_in_use()
    {
        var app = await StartAsync(options => options.MaxObjects = 1);
        await using var script = new NodeScript("client.mjs", app.Url);

        Assert.Equal("passed", await script.AskAsync("isRefusedASecondObject"));
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static void WithLittleMemory(WebApplicationBuilder builder) => builder.Services.AddTandem(options => options.Limits.MemoryBytes = Memory);

    /// <summary>Opens an object as a browser's join does, and leaves it.</summary>
    private static async Task VisitAsync(TestApp app, string name, Action<Board>? change = null)
    {
        using var hold = await app.Get<OpenObjects>().HoldAsync(name, app.Get<PatternMap<SyncMapping>>().Find(name)!, forBrowser: true, default);
        var board = (Board)hold!.Replica.Root;
        change?.Invoke(board);
        await board.ConfirmAsync();
    }
}
