namespace Tandem.Browser.Tests.Client;

public sealed class RemountTests : SceneTest
{
    private const string Focus = "[document.activeElement.name, document.activeElement.value, document.activeElement.selectionStart]";

    private string text = "";

    [Fact]
    public async Task A_restart_keeps_state_input_focus_and_scroll_and_recovers_forms_before_queued_events()
    {
        await OpenEditorAsync();
        await EvaluateAsync("document.querySelector('details').classList.add('mine')");
        await Page.ClickAsync("summary");
        await Page.ClickAsync("span > button");

        await App.StopAsync();
        await Expect("body").ToHaveClassAsync("live-disconnected");
        await Page.ClickAsync("#more");
        await Page.ClickAsync("span > button");
        await PlaceCaretAsync();
        await EvaluateAsync("scrollTo(0, 300)");
        await StartAsync();

        await ExpectEventsAsync("one text=draft secret=hush", "two");
        await Expect("output").ToHaveTextAsync("2 draft");
        await Expect("span > button").ToHaveTextAsync("2");
        await Expect("details.mine[open]").ToBeVisibleAsync();
        await Expect("[name=loose]").ToHaveValueAsync("note");
        Assert.Equal("text,draft,4,300", await EvaluateAsync($"[{Focus}, scrollY]"));
    }

    [Fact]
    public async Task A_deploy_with_other_assets_reloads_with_kept_state_input_focus_and_unsent_events()
    {
        await OpenEditorAsync();
        await EvaluateAsync("document.documentElement.className = 'old'");

        await App.StopAsync();
        await Expect("body").ToHaveClassAsync("live-disconnected");
        await Page.ClickAsync("#more");
        await PlaceCaretAsync();
        await StartAsync(configure: options => options.AssetVersion = "next");

        await Expect("html:not(.old) output").ToHaveTextAsync("2 draft");
        await ExpectEventsAsync("one text=draft secret=", "two");
        await Expect("[name=loose]").ToHaveValueAsync("note");
        Assert.Equal("text,draft,4,0", await EvaluateAsync($"[{Focus}, sessionStorage.length]"));
    }

    [Fact]
    public async Task Recovery_fetches_no_code()
    {
        await OpenEditorAsync();
        await Page.RouteAsync("**/*.js", route => route.AbortAsync());
        await EvaluateAsync("document.documentElement.className = 'old'");

        await App.StopAsync();
        await StartAsync();

        await ExpectEventsAsync("one text=draft secret=hush");
        await Expect("html.old output").ToHaveTextAsync("1 draft");
    }

    [Fact]
    public async Task Auto_recover_names_another_event_or_opts_out_and_untouched_forms_stay_silent()
    {
        await OpenAsync(() => $"""
            <form live-auto-recover="two"><input name="a"></form>
            <form live-change="one" live-auto-recover="ignore"><input name="b"></form>
            <form live-change="one"><input name="c"></form>
            """);
        await Page.FillAsync("[name=a]", "1");
        await Page.FillAsync("[name=b]", "2");
        await ExpectEventsAsync("one b=2");

        await App.StopAsync();
        await StartAsync();

        await ExpectEventsAsync("two a=1");
        await Expect("[name=b]").ToHaveValueAsync("2");
    }

    [Fact]
    public async Task A_lone_text_field_is_recovered_while_a_lone_box_follows_the_new_mount()
    {
        var isDone = false;
        Scene.Mount = () => (text, isDone) = ("", false);
        await OpenAsync(
            () => $"""<input id="search" value="{text}" live-change="one"><input id="done" type="checkbox" checked="{isDone}" live-change="two">""",
            received => (text, isDone) = received.Name == "one" ? (received["value"], isDone) : (text, !isDone));
        await Page.FillAsync("#search", "milk");
        await Page.CheckAsync("#done");
        await ExpectEventsAsync("one value=milk", "two value=on");

        await App.StopAsync();
        await StartAsync();

        await ExpectEventsAsync("one value=milk");
        await Expect("#search").ToHaveValueAsync("milk");
        await Expect("#done").Not.ToBeCheckedAsync();
    }

    [Fact]
    public async Task A_remount_keeps_streamed_grown_and_ignored_content_and_takes_changed_templates()
    {
        var (feed, batch, heading) = (new LiveStream(), "a", (Html)$"<h1>Old</h1>");
        await OpenAsync(() => $"""
            {heading}<ul>{feed}</ul><ol live-update="append">{Row(batch)}</ol><p live-update="ignore">{batch}</p>
            """);
        await ChangeAsync(() =>
        {
            feed.Append(Row("s"));
            batch = "b";
        });

        await App.StopAsync();
        (feed, batch, heading) = (new(), "c", $"<p>New</p><h2>Title</h2>");
        feed.Append(Row("t"));
        await StartAsync();

        await Expect("main > *").ToHaveTextAsync(["New", "Title", "st", "abc", "a"]);
        await ChangeAsync(() => feed.Append(Row("u")));
        await Expect("ul").ToHaveTextAsync("stu");
        Assert.Empty(Warnings);

        static Html Row(string id) => $"""<li id="{id}">{id}</li>""";
    }

    [Fact]
    public async Task An_event_that_a_lost_server_never_answered_is_reported_as_of_unknown_outcome()
    {
        await Page.AddInitScriptAsync("""
            addEventListener("live:error", event => { event.preventDefault(); event.target.title = event.detail.code });
            // The first socket dies with its first event, and the connection can't be resumed.
            const send = WebSocket.prototype.send;
            WebSocket.prototype.send = function (message) {
              if (message.includes('"one"') && !message.includes("again")) return this.close();
              send.call(this, message.replace(/"secret":"[^"]*"/, '"secret":"lost"'));
            };
            """);
        await OpenAsync(() => $"""<button live-click="one">a</button>""");

        await Page.ClickAsync("button");

        await Expect("button:not([class])").ToHaveAttributeAsync("title", "unknown-outcome");
        await ExpectEventsAsync();
    }

    [Fact]
    public async Task A_view_that_fails_to_mount_again_shows_the_error_class_and_keeps_trying()
    {
        AllowError("Tandem:");
        await OpenAsync(() => $"<p>a</p>");
        Scene.Mount = () => throw new InvalidOperationException("No database");

        await App.StopAsync();
        await StartAsync();
        await Expect("body").ToHaveClassAsync("live-error");

        Scene.Mount = () => { };
        await Expect("body").ToHaveClassAsync("live-connected");
    }

    [Theory]
    [InlineData("dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }))")]
    [InlineData("dispatchEvent(new Event('online'))")]
    [InlineData("document.dispatchEvent(new Event('visibilitychange'))")]
    public async Task A_page_that_comes_back_checks_its_socket_at_once(string comeback)
    {
        await PauseClockAsync();
        await OpenAsync(() => $"<p>a</p>");
        await RoundTripAsync();
        await Wait.UntilAsync(() => Sent.Any(message => message.Contains("ping", StringComparison.Ordinal)));
        var before = Pings();

        await EvaluateAsync(comeback);

        await Wait.UntilAsync(() => Pings() > before);

        int Pings() => Sent.Count(message => message.StartsWith("[1,", StringComparison.Ordinal));
    }

    /// <summary>Opens a page with kept state, a recovered form and a loose field, and fills them.</summary>
    private async Task OpenEditorAsync()
    {
        Scene.Mount = () => text = "";
        await OpenAsync(
            () => $"""
                <output>{Scene.View.Kept} {text}</output>
                <form live-change="one"><input name="text" value="{text}"><input name="secret" type="password"></form>
                <input name="loose" autofocus><button id="more" live-click="two">More</button>
                <details><summary>Help</summary></details>{Html.Component<Counter>("a")}<svg height="5000"></svg>
                """,
            received => (text, Scene.View.Kept) = received.Name == "one" ? (received["text"], Scene.View.Kept) : (text, Scene.View.Kept + 1));
        await Page.ClickAsync("#more");
        await Page.FillAsync("[name=loose]", "note");
        await Page.FillAsync("[name=secret]", "hush");
        await Page.FillAsync("[name=text]", "draft");
        await Expect("output").ToHaveTextAsync("1 draft");
        Scene.Events.Clear();
    }

    private async Task PlaceCaretAsync()
    {
        await Page.PressAsync("[name=text]", "End");
        await Page.Keyboard.PressAsync("ArrowLeft");
    }
}
