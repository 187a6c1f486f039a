using Microsoft.Playwright;

namespace Tandem.Browser.Tests.Client;

public sealed class NoticeTests : SceneTest
{
    private const string Notice = "tandem-notice";

    private Exception? thrown;

    public NoticeTests() => AllowError("Tandem: ");

    [Fact]
    public async Task A_failed_event_shows_only_words_meant_for_the_user_until_it_succeeds_or_is_dismissed()
    {
        await OpenFormAsync();
        thrown = new IOException("secret");
        await Page.ClickAsync("#save");
        await Expect($"{Notice}[kind=failed][role=alert]").ToHaveTextAsync("Something went wrong.Dismiss");
        await Expect("#save").ToBeFocusedAsync();
        await Page.GetByRole(AriaRole.Button, new() { Name = "Dismiss" }).PressAsync("Enter");
        await Expect(Notice).ToHaveCountAsync(0);

        thrown = new LiveException("This ticket is <b>locked</b>.");
        await Page.ClickAsync("#save");
        await Expect(Notice).ToContainTextAsync("This ticket is <b>locked</b>.");
        await RoundTripAsync();
        await Expect(Notice).ToBeInViewportAsync(new() { Ratio = 1 });

        thrown = null;
        await Page.ClickAsync("#save");
        await Expect(Notice).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task It_fits_light_dark_and_a_phone_and_takes_the_apps_styles()
    {
        await OpenFormAsync();
        thrown = new LiveException("This ticket is locked, since Ada Lovelace is editing it just now.");
        await Page.ClickAsync("#save");

        foreach (var (name, scheme, width) in new[] { ("light", ColorScheme.Light, 800), ("dark", ColorScheme.Dark, 800), ("phone", ColorScheme.Light, 320) })
        {
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Page.SetViewportSizeAsync(width, 400);
            await Expect(Notice).ToBeInViewportAsync(new() { Ratio = 1 });
            await Expect(Notice).ToHaveCSSAsync("color", scheme == ColorScheme.Dark ? "rgb(255, 255, 255)" : "rgb(0, 0, 0)");
            await PictureAsync(name);
        }

        await Page.EvaluateAsync("() => { const own = new CSSStyleSheet(); own.replaceSync('tandem-notice { padding: 3px }'); document.adoptedStyleSheets.unshift(own) }");
        await Expect(Notice).ToHaveCSSAsync("padding", "3px");
    }

    [Theory]
    [InlineData("live:error")]
    [InlineData("live:notice")]
    [InlineData(null)]
    public async Task An_app_can_take_over_or_turn_it_off(string? cancelled)
    {
        await OpenFormAsync(options => options.ShowNotices = cancelled is not null);
        await Page.EvaluateAsync("type => addEventListener(type, event => { event.preventDefault(); window.heard = event.detail.message })", cancelled ?? "none");
        thrown = new LiveException("Locked.");

        await Page.ClickAsync("#save");
        await RoundTripAsync();

        await Expect(Notice).ToHaveCountAsync(0);
        Assert.Equal(cancelled is null ? "undefined" : "Locked.", await EvaluateAsync("window.heard"));
    }

    [Fact]
    public async Task Over_a_modal_dialog_it_can_be_reached_and_outlasts_patches()
    {
        var count = 0;
        await OpenAsync(() => $"""<dialog>{Html.Raw($"<button id=save live-click=one>{count}</button>")}</dialog>""", _ => throw new LiveException("Locked."));
        await Page.EvaluateAsync("() => document.querySelector('dialog').showModal()");

        await Page.ClickAsync("#save");
        await Expect(Notice).ToBeVisibleAsync();
        await ChangeAsync(() => count++);
        await Expect("#save").ToHaveTextAsync("1");
        await Page.ClickAsync($"{Notice} button");

        await Expect(Notice).ToHaveCountAsync(0);
        Assert.Equal(0, Resyncs);
    }

    [Fact]
    public async Task A_connection_that_stays_lost_shows_until_it_is_back()
    {
        await OpenFormAsync();
        await PauseClockAsync();

        await App.StopAsync();
        await Expect("body.live-disconnected").ToBeAttachedAsync();
        await Page.Clock.RunForAsync(2900);
        await Expect(Notice).ToHaveCountAsync(0);
        await Page.Clock.RunForAsync(100);
        await Expect($"{Notice}[kind=disconnected][role=status]").ToHaveTextAsync("Connection lost. Reconnecting…");
        await PictureAsync("disconnected");

        await StartAsync();
        await Page.Clock.ResumeAsync();
        await Page.EvaluateAsync("() => dispatchEvent(new Event('online'))");
        await ConnectedAsync(Page);
        await Expect(Notice).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task An_unknown_outcome_stays_through_later_successes()
    {
        Scene.Render = () => $"""<button id="save" live-click="one">Save</button>""";
        await StartAsync(app => app.MapLive<SceneView>("/").WithHttpOnly());
        await GoAsync("/");
        await Page.RouteAsync("**/", route => route.AbortAsync(), new() { Times = 1 });

        await Page.ClickAsync("#save");
        await Page.ClickAsync("#save");
        await ExpectEventsAsync("one");

        await Expect($"{Notice}[kind=unknown]").ToContainTextAsync("Your last action may not have gone through.");
    }

    [Fact]
    public async Task A_failing_component_leaves_the_page_working_and_a_boundary_retries()
    {
        var count = 0;
        Html Row(string key) => Html.Component<Gauge>(key, gauge => gauge.Value = count);
        await OpenAsync(
            () => $"""
                <button id="add" live-click="one">{count}</button><input>
                <table><tbody id="bare">{Row("bare")}</tbody></table>
                <div id="guarded">{Html.ErrorBoundary($"<table><tbody>{Row("guarded")}</tbody></table>", $"""<button live-click="$retry">Again</button>""")}</div>
                """,
            _ => count++);
        await Page.FillAsync("input", "typed");

        await Page.ClickAsync("#add");
        await Expect(Notice).ToContainTextAsync("A part of this page could not be shown.");
        await Expect("#add").ToHaveTextAsync("1");
        await Expect("#bare").ToBeEmptyAsync();

        count = 2;
        await Page.ClickAsync("#guarded button");
        await Expect("td").ToHaveTextAsync(["2", "2"]);
        await Expect(Notice).ToHaveCountAsync(0);
        await Expect("input").ToHaveValueAsync("typed");
        Assert.Equal(0, Resyncs);
    }

    private async Task OpenFormAsync(Action<TandemOptions>? configure = null)
    {
        Scene.Render = () => $"""<h1>Ticket 42</h1><button id="save" live-click="one">Save</button>""";
        Scene.Handle = received => _ = thrown is null ? 0 : throw thrown;
        await StartAsync(configure: configure);
        await GoAsync("/");
    }

    private Task PictureAsync(string name) => Environment.GetEnvironmentVariable("SCREENSHOTS") is { Length: > 0 } folder
        ? Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"notice-{name}.png"), Caret = ScreenshotCaret.Initial })
        : Task.CompletedTask;

    private sealed class Gauge : LiveComponent
    {
        public int Value { get; set; }

        protected override Html Render() => $"<tr><td>{(Value == 1 ? throw new IOException() : Value)}</td></tr>";
    }
}
