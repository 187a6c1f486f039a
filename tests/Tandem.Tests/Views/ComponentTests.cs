namespace Tandem.Tests.Views;

public sealed partial class ComponentTests : IAsyncLifetime
{
    private readonly Journal journal = [];
    private TestApp app = null!;
    private WirePage page = null!;

    /// <summary>The counters a and b, each followed by the badge inside it.</summary>
    private int[] ids = [];

    public async ValueTask InitializeAsync()
    {
        app = await TestApp.StartAsync<Parent>(journal.AddTo);
        page = await WirePage.OpenAsync(app.Url);
        ids = page.Start["t"]!.Components();
        journal.Clear();
    }

    public async ValueTask DisposeAsync()
    {
        await page.DisposeAsync();
        await app.DisposeAsync();
    }

    [Fact]
    public void The_first_render_holds_nested_components_and_child_content() =>
        Assert.Contains("<li><b>a</b><i>0</i><p><u>for <!--[-->a<!--]--></u></p><p><em>0</em></p></li>", page.Html);

    [Fact]
    public async Task An_event_renders_only_its_component_and_those_inside()
    {
        var reply = await page.EventAsync("increment", meta: new { to = ids[2] });

        Assert.Equal(["1", "1"], reply.Texts());
        Assert.Equal(["render b"], journal);
    }

    [Fact]
    public async Task An_event_without_a_handler_goes_on_to_the_parents()
    {
        Assert.Equal(["1", "1"], (await page.EventAsync("increment", meta: new { to = ids[1] })).Texts());
        Assert.False((await page.EventAsync("show", new { keys = "a" }, new { to = ids[1] })).IsFailure);
        Assert.StartsWith("Badge, Counter and Parent have no event 'incremant'.", (string?)(await page.EventAsync("incremant", meta: new { to = ids[1] })).Body!["message"]);
    }

    [Fact]
    public async Task A_callback_runs_in_the_parent_which_then_renders()
    {
        var reply = await page.EventAsync("choose", meta: new { to = ids[2] });

        Assert.Equal(["b"], reply.Texts());
        Assert.Contains("render parent", journal);
    }

    [Fact]
    public async Task A_component_keeps_its_state_when_it_moves()
    {
        await page.EventAsync("increment", meta: new { to = ids[0] });

        Assert.Empty((await page.EventAsync("show", new { keys = "b a" })).Texts());
        Assert.Equal(["2", "2"], (await page.EventAsync("increment", meta: new { to = ids[0] })).Texts());
    }

    [Fact]
    public async Task A_removed_component_unmounts_and_its_late_event_reaches_no_one()
    {
        await page.EventAsync("increment", meta: new { to = ids[0] });
        await page.EventAsync("show", new { keys = "b" });

        Assert.Contains("unmount a", journal);
        Assert.Equal("gone", (await page.EventAsync("show", new { keys = "x" }, new { to = ids[0] })).Code);
        Assert.Equal(["a", "0", "a", "0"], (await page.EventAsync("show", new { keys = "a b" })).Texts());
        Assert.Contains("connected a", journal);
    }

    [Fact]
    public async Task A_duplicate_key_is_reported_by_name_and_both_components_work()
    {
        var reply = await page.EventAsync("show", new { keys = "a b b" });

        Assert.Contains("The key 'b' stands twice", Assert.Single(app.Logs.Problems).Message);
        Assert.Equal(["1", "1"], (await page.EventAsync("increment", meta: new { to = reply.Body!["p"]!.Components()[0] })).Texts());
        Assert.Equal(["1", "1"], (await page.EventAsync("increment", meta: new { to = ids[2] })).Texts());
    }

    [Fact]
    public async Task A_component_that_fails_to_mount_is_reported_and_unmounted_and_the_view_goes_on()
    {
        Assert.StartsWith("""[["error",""", (await page.EventAsync("show", new { keys = "a broken" })).Commands());
        Assert.Contains("unmount broken", journal);

        Assert.Equal(["c", "0", "c", "0"], (await page.EventAsync("show", new { keys = "a c" })).Texts());
    }

    [Fact]
    public async Task After_a_remount_components_have_their_ids_and_kept_state()
    {
        await page.EventAsync("increment", meta: new { to = ids[2] });

        var joined = await page.JoinAsync();

        Assert.Equal(ids, joined.Body!["t"]!.Components());
        Assert.Equal(["2", "2"], (await page.EventAsync("increment", meta: new { to = ids[2] })).Texts());
    }

    private sealed partial class Parent(Journal journal) : LiveView
    {
        private string[] shown = ["a", "b"];
        private string? chosen;

        [LiveEvent] private void Show(string keys) => shown = keys.Split(' ');

        protected override Html Render()
        {
            journal.Enqueue("render parent");
            return $"<h1>{chosen}</h1><ul>{Html.Each(shown, key => key, key => Html.Component<Counter>(key, counter =>
            {
                counter.Name = key;
                counter.Body = $"<u>for {key}</u>";
                counter.OnChosen = Callback<string>(name => chosen = name);
            }))}</ul>";
        }
    }

    private sealed partial class Counter(Journal journal) : LiveComponent
    {
        [Keep] private int count;

        public string Name { get; set; } = "";

        public Html Body { get; set; }

        public LiveCallback<string> OnChosen { get; set; }

        protected internal override async ValueTask MountAsync()
        {
            await Task.Yield();
            _ = Name == "broken" ? throw new InvalidOperationException() : 0;
        }

        protected internal override ValueTask ConnectedAsync() => Note("connected");

        protected internal override ValueTask UnmountAsync() => Note("unmount");

        [LiveEvent] private void Increment() => count++;

        [LiveEvent] private ValueTask Choose() => OnChosen.InvokeAsync(Name);

        protected override Html Render()
        {
            journal.Enqueue($"render {Name}");
            return $"<li><b>{Name}</b><i>{count}</i><p>{Body}</p><p>{Html.Component<Badge>("badge", badge => badge.Count = count)}</p></li>";
        }

        private ValueTask Note(string step)
        {
            journal.Enqueue($"{step} {Name}");
            return default;
        }
    }

    private sealed class Badge : LiveComponent
    {
        public int Count { get; set; }

        protected override Html Render() => $"<em>{Count}</em>";
    }
}
