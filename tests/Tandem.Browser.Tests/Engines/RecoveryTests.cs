using Tandem.Browser.Tests.Client;

namespace Tandem.Browser.Tests.Engines;

public abstract class RecoveryTests(Engine engine) : EngineTest(engine)
{
    private string text = "";

    [Theory]
    [InlineData(null, "old")]
    [InlineData("next", "")]
    public async Task A_deploy_keeps_state_input_focus_and_unsent_events_whether_or_not_it_reloads(string? assetVersion, string document)
    {
        Scene.Mount = () => text = "";
        await OpenAsync(
            () => $"""
                <output>{text}</output><form live-change="one"><input name="text" value="{text}"></form>
                <input name="loose" autofocus>{Html.Component<Counter>("a")}<button id="more" live-click="two">{Scene.View.Kept}</button>
                """,
            received => (text, Scene.View.Kept) = received.Name == "one" ? (received["text"], Scene.View.Kept) : (text, Scene.View.Kept + 1));
        await Tab.EvaluateAsync("document.documentElement.className = 'old'");
        await ClickAsync("span > button");
        await TypeAsync("[name=loose]", "note");
        await TypeAsync("[name=text]", "drft");
        await ExpectAsync("$('output').textContent", "drft");

        await GoOfflineAsync();
        await ClickAsync("#more");
        await TypeAsync("[name=text]", $"{Key.End}{Key.ArrowLeft}{Key.ArrowLeft}");
        await RestartAsync(options => options.AssetVersion = assetVersion);
        Reconnect();
        await ExpectAsync("[document.documentElement.className, $$('output, button').map(element => element.textContent)]", $"{document},drft,1,1");
        await Tab.PressAsync("a");

        await ExpectSettledAsync("[$('output').textContent, $('[name=loose]').value]", "draft,note");
    }

    [Theory]
    [InlineData("mine", "mine")]
    [InlineData("", "mine", "one text=mine")]
    [InlineData("theirs", "theirs")]
    public async Task Recovery_merges_three_ways(string stored, string shown, params string[] sent)
    {
        await OpenFormAsync();

        await GoOfflineAsync();
        await RestartAsync();
        text = stored;
        Reconnect();
        await ConnectedAsync();

        await ExpectEventsAsync(sent);
        await ExpectAsync("$('input').value", shown);
    }

    [Fact]
    public async Task A_newer_value_wins_after_a_reload_too_and_the_scroll_position_stays()
    {
        await OpenFormAsync();
        await Tab.EvaluateAsync("[scrollTo(0, 300), window.isOld = true]");

        await GoOfflineAsync();
        await RestartAsync(options => options.AssetVersion = "next");
        text = "theirs";
        Reconnect();

        await ExpectAsync("[window.isOld, document.body.className, $('input').value, Math.round(scrollY)]", ",live-connected,theirs,300");
        await ExpectEventsAsync();
    }

    [Fact]
    public async Task An_edit_that_a_lost_server_never_answered_is_sent_again()
    {
        await OpenFormAsync();
        Network.Stall();
        await Tab.PressAsync("!");

        await CrashAsync();

        await ExpectEventsAsync("one text=mine!");
        await ExpectAsync("$('input').value", "mine!");
    }

    private async Task OpenFormAsync()
    {
        AllowError("unknown-outcome");
        await OpenAsync(() => $"""<form live-change="one"><input name="text" value="{text}"></form><svg height="5000"></svg>""", received => text = received["text"]);
        await TypeAsync("input", "mine");
        await ExpectEventsAsync("one text=m", "one text=mi", "one text=min", "one text=mine");
    }

    private Task GoOfflineAsync()
    {
        Disconnect();
        return ExpectAsync("document.body.className", "live-disconnected");
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : RecoveryTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : RecoveryTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : RecoveryTests(engine);
}
