using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Playwright;

namespace Tandem.Browser.Tests.Client;

public sealed partial class SetupTests : SceneTest
{
    private const string Setup = "(window.tandemReady ??= []).push(tandem => { tandem.options.params = { theme: 'dark' } })";

    [Fact]
    public async Task An_app_script_that_runs_before_the_client_sets_its_params()
    {
        var client = HoldRequests("tandem.js");
        await OpenDocumentAsync(isMarked: false);
        await Page.WaitForFunctionAsync("() => window.tandemReady");

        client.SetResult();

        await Expect("output").ToHaveTextAsync("dark");
    }

    [Theory]
    [InlineData(false, 1_000)]
    [InlineData(true, 60_000)]
    public async Task The_connection_waits_for_an_app_script_that_runs_after_the_client(bool isMarked, int milliseconds)
    {
        var script = HoldRequests("app.js");
        await PauseClockAsync();
        await OpenDocumentAsync(isMarked);
        await Page.WaitForFunctionAsync("() => window.tandem && document.readyState === 'interactive'");
        await Page.ClickAsync("button");
        await Page.Clock.RunForAsync(milliseconds);

        script.SetResult();

        await Expect("output").ToHaveTextAsync("dark clicked");
    }

    [Fact]
    public async Task Params_that_come_too_late_are_reported_in_Development()
    {
        var app = Own(await TestApp.StartAsync(app => app.MapLive<Blank>("/"), environment: "Development"));
        await Page.GotoAsync(app.At());
        await ConnectedAsync(Page);

        await EvaluateAsync(Setup);

        await Wait.UntilAsync(() => Warnings.Any(warning => warning.Contains("live-setup", StringComparison.Ordinal)));
    }

    private async Task OpenDocumentAsync(bool isMarked)
    {
        await StartAsync(app =>
        {
            app.MapLive<Themed>("/").WithDocument(page => $"""
                <!DOCTYPE html><script type="module" async src="{page.ScriptUrl}"></script>
                <script defer src="/app.js" live-setup="{(isMarked ? "" : null)}"></script><body>{page.Content}</body>
                """);
            app.MapGet("/app.js", () => Results.Text(Setup, "text/javascript"));
        });
        await Page.GotoAsync(App.At(), new() { WaitUntil = WaitUntilState.Commit });
    }

    private sealed class Blank : LiveView
    {
        protected override Html Render() => Html.Empty;
    }

    private sealed partial class Themed : LiveView
    {
        private string text = "";

        protected internal override ValueTask ConnectedAsync()
        {
            text = Connection!.ConnectParams.GetProperty("theme").GetString()!;
            return default;
        }

        protected override Html Render() => $"""<button live-click="click">a</button><output>{text}</output>""";

        [LiveEvent]
        private void Click() => text += " clicked";
    }
}
