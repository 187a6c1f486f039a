using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Testing;

namespace Tandem.Tests.Views;

public sealed partial class ContainmentTests : IAsyncDisposable
{
    private readonly Plan plan = new();
    private TestBrowser? browser;

    public ValueTask DisposeAsync() => browser?.DisposeAsync() ?? default;

    [Theory]
    [InlineData("constructor", "Mount")]
    [InlineData("parameters", "Mount")]
    [InlineData("mount", "Mount")]
    [InlineData("changed", "Mount")]
    [InlineData("connected", "Mount")]
    [InlineData("render", "Failure")]
    public async Task The_page_goes_on_around_a_new_component_that_throws_and_it_returns(string where, string kind)
    {
        var page = await OpenAsync(count => Html.If(count > 0, Widget("a")));
        plan.Breaks = where;

        var failure = await Assert.ThrowsAsync<EventFailedException>(() => page.ClickAsync("#count"));
        await page.ClickAsync("#count");

        Assert.Contains("Part threw IOException", failure.Message);
        Assert.Equal(("2", ""), (page.Text("#count"), page.Text("main")));
        Assert.Equal([$"{kind} Part", $"{kind} Part"], plan.Seen);

        plan.Breaks = null;
        await page.ClickAsync("#count");
        Assert.Equal("0", page.Text("#a"));
    }

    [Theory]
    [InlineData("parameters")]
    [InlineData("changed")]
    [InlineData("render")]
    public async Task A_mounted_component_that_throws_returns_with_its_state_and_is_told_of_again_when_it_next_fails(string where)
    {
        var page = await OpenAsync(_ => $"{Widget("a")}{Widget("b", isSound: true)}");
        await page.ClickAsync("#a");
        plan.Breaks = where;

        await Assert.ThrowsAsync<EventFailedException>(() => page.ClickAsync("#count"));
        await page.ClickAsync("#b");
        Assert.Null(page.Document.QuerySelector("#a"));
        Assert.Equal("1", page.Text("#b"));
        Assert.Equal(["Failure Part"], plan.Seen);

        plan.Breaks = null;
        await page.ClickAsync("#count");
        Assert.Equal("1", page.Text("#a"));

        plan.Breaks = where;
        await Assert.ThrowsAsync<EventFailedException>(() => page.ClickAsync("#count"));
    }

    [Theory]
    [InlineData("mount")]
    [InlineData("connected")]
    [InlineData("render")]
    public async Task A_boundary_shows_its_fallback_from_the_start_until_a_retry_succeeds(string where)
    {
        plan.Breaks = where;
        var page = await OpenAsync(_ => Html.ErrorBoundary($"<h2>Stock</h2>{Wrapped(Widget("a"))}", Retry));

        await page.ClickAsync("#retry");
        Assert.Equal("Try again", page.Text("main"));

        plan.Breaks = null;
        await page.ClickAsync("#retry");
        Assert.Equal("Stock0", page.Text("main"));
    }

    [Fact]
    public async Task The_nearest_boundary_catches_a_components_own_render_and_its_other_components_keep_their_state()
    {
        var page = await OpenAsync(_ => Html.ErrorBoundary(
            $"<h2>Outer</h2>{Html.ErrorBoundary($"{Widget("b", isSound: true)}{Wrapped(Widget("a"))}", exception => $"<p>{exception.GetType().Name}</p>{Widget("spare", isSound: true)}")}",
            Retry));
        await page.ClickAsync("#b");
        plan.Breaks = "render";

        await page.ClickAsync("#a");
        await page.ClickAsync("#spare");
        await page.ClickAsync("#count");
        Assert.Equal("OuterIOException1", page.Text("main"));

        plan.Breaks = null;
        await page.ClickAsync("#count");
        Assert.Equal("Outer11", page.Text("main"));
        Assert.Equal(["spare"], plan.Unmounted);
    }

    [Fact]
    public async Task A_fallback_that_fails_goes_to_the_next_boundary()
    {
        plan.Breaks = "render";

        var page = await OpenAsync(_ => Html.ErrorBoundary(Html.ErrorBoundary(Widget("a"), Widget("b")), Retry));

        Assert.Equal("Try again", page.Text("main"));
    }

    [Fact]
    public async Task A_boundary_catches_what_a_function_for_its_content_throws()
    {
        var page = await OpenAsync(count => Html.ErrorBoundary(() => $"<p>{6 / (count - 1)}</p>", Retry));

        await page.ClickAsync("#count");
        Assert.Equal("Try again", page.Text("main"));
        await page.ClickAsync("#count");

        Assert.Equal("6", page.Text("main"));
        Assert.Equal(["Failure Host"], plan.Seen);
    }

    [Fact]
    public async Task A_boundary_in_a_layout_catches_the_views_render_also_after_a_navigation()
    {
        var page = await OpenAsync(
            _ => plan.Breaks is null ? Html.Raw("Whole") : throw new IOException(),
            layout => $"""<a href="/" live-navigate>Home</a>{Html.ErrorBoundary(layout.Content, $"""<button id="instead" live-click="count">Sorry</button>""")}""");
        plan.Breaks = "view";

        await page.ClickAsync("a");
        await page.ClickAsync("#instead");
        plan.Breaks = null;
        await page.ClickAsync("#instead");

        Assert.Equal(("2", "Whole"), (page.Text("#count"), page.Text("main")));
    }

    [Theory]
    [InlineData("constructor")]
    [InlineData("mount")]
    [InlineData("render")]
    public async Task Kept_state_outlasts_remounts_during_which_its_component_fails(string where)
    {
        var page = await OpenAsync(_ => Html.ErrorBoundary(Widget("a", inside: Widget("b", isSound: true)), Retry));
        await page.ClickAsync("#a");
        await page.ClickAsync("#b");
        plan.Breaks = where;

        await page.RemountAsync();
        await page.RemountAsync();
        plan.Breaks = null;
        await page.ClickAsync("#retry");

        Assert.Equal(("1", "1"), (page.Text("#a"), page.Text("#b")));
    }

    [Fact]
    public async Task A_mount_that_changes_its_parent_and_then_throws_does_not_stop_the_page()
    {
        plan.Breaks = "after a flash";
        var page = await OpenAsync(_ => Html.ErrorBoundary(Widget("a"), Retry));

        await page.ClickAsync("#count");

        Assert.Equal(("1", "Try again"), (page.Text("#count"), page.Text("main")));
    }

    [Fact]
    public async Task In_production_a_failure_is_logged_once_and_told_once_without_its_text()
    {
        (plan.Breaks, plan.Markup) = ("mount", _ => Widget("a"));
        await using var app = await TestApp.StartAsync<Host>(builder => builder.Services.AddSingleton(plan));

        await using var page = await WirePage.OpenAsync(app.Url);
        var reply = await page.EventAsync("count");

        Assert.True(page.Response.IsSuccessStatusCode);
        Assert.Contains("""<noscript><p role="alert" live-error>A part of this page could not be shown.</p></noscript>""", page.Html);
        Assert.Equal("""[["error",{"code":"error","message":"Mounting Part failed on the server.","notice":"A part of this page could not be shown."}]]""", page.Joined.Commands());
        Assert.DoesNotContain("secret", page.Html);
        Assert.Equal((false, null), (reply.IsFailure, reply.Commands()));
        Assert.Equal("secret", Assert.Single(app.Logs.Problems).Exception!.Message);
    }

    private static Html Retry => $"""<button id="retry" live-click="$retry">Try again</button>""";

    private static Html Wrapped(Html body) => Html.Component<Wrapper>("wrapper", wrapper => wrapper.Body = body);

    private Html Widget(string name, bool isSound = false, Html inside = default) => Html.Component<Part>(name, part =>
    {
        (part.Name, part.IsSound, part.Inside) = (name, isSound, inside);
        plan.Pass(isSound ? "" : "parameters");
    });

    private async Task<TestPage> OpenAsync(Func<int, Html> markup, Func<LivePage, Html>? layout = null)
    {
        plan.Markup = markup;
        browser = await TestBrowser.StartAsync(app => app.MapLive<Host>("/").WithLayout(layout ?? (page => page.Content)).AddFilter<Witness>(), services => services.AddSingleton(plan));
        return await browser.OpenAsync("/");
    }

    private sealed class Plan
    {
        public Func<int, Html> Markup { get; set; } = null!;

        public string? Breaks { get; set; }

        public ConcurrentQueue<string> Seen { get; } = new();

        public ConcurrentQueue<string> Unmounted { get; } = new();

        public void Pass(string place)
        {
            if (place == Breaks)
            {
                throw new IOException("secret");
            }
        }
    }

    private sealed class Witness(Plan plan) : ILiveFilter
    {
        public async ValueTask InvokeAsync(LiveStep step, Func<ValueTask> next)
        {
            try
            {
                await next();
            }
            catch (Exception)
            {
                plan.Seen.Enqueue($"{step.Kind} {step.Target.Name}");
                throw;
            }
        }
    }

    private sealed partial class Host(Plan plan) : LiveView
    {
        private int count;

        [LiveEvent] private void Count() => count++;

        protected override Html Render() => $"""<button id="count" live-click="count">{count}</button><main>{plan.Markup(count)}</main>""";
    }

    private sealed class Wrapper : LiveComponent
    {
        public Html Body { get; set; }

        protected override Html Render() => $"<div>{Body}</div>";
    }

    private sealed partial class Part : LiveComponent
    {
        private readonly Plan plan;

        [Keep] private int clicks;

        public Part(Plan plan) => (this.plan = plan).Pass("constructor");

        public string Name { get; set; } = "";

        public bool IsSound { get; set; }

        public Html Inside { get; set; }

        protected internal override async ValueTask MountAsync()
        {
            await Task.Yield();
            await Pass("mount");
            if (plan.Breaks == "after a flash")
            {
                Flash["info"] = "Loading";
                await Pass("after a flash");
            }
        }

        protected internal override ValueTask ParamsChangedAsync() => Pass("changed");

        protected internal override ValueTask ConnectedAsync() => Pass("connected");

        protected internal override ValueTask UnmountAsync()
        {
            plan.Unmounted.Enqueue(Name);
            return default;
        }

        [LiveEvent] private void Click() => clicks++;

        protected override Html Render()
        {
            plan.Pass(IsSound ? "" : "render");
            return $"""<button id="{Name}" live-click="click">{clicks}</button>{Inside}""";
        }

        private ValueTask Pass(string place)
        {
            plan.Pass(IsSound ? "" : place);
            return default;
        }
    }
}
