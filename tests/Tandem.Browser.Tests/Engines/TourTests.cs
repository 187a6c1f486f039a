namespace Tandem.Browser.Tests.Engines;

public abstract partial class TourTests(Engine engine) : EngineTest(engine)
{
    [Fact]
    public async Task A_user_clicks_types_uploads_moves_a_row_and_navigates()
    {
        var file = Repository.PathOf("global.json");
        await StartAsync(app =>
        {
            app.MapLive<First>("/");
            app.MapLive<Second>("/second");
        });
        await GoAsync("/");

        await ClickAsync("#click");
        await ExpectAsync("$('#click').textContent", "1");

        await ClickAsync("[name=name]");
        await Tab.PressAsync($"hélo{Key.ArrowLeft}l");
        await ExpectAsync("[$('#typed').textContent, document.activeElement.value, document.activeElement.selectionStart]", "HÉLLO,héllo,4");

        await Tab.ChooseFileAsync("[type=file]", file);
        await ExpectAsync("$('#picked').textContent", "1");
        await ClickAsync("#save");
        await ExpectAsync("$('#saved').textContent", $"héllo global.json {await File.ReadAllTextAsync(file)}");

        await Tab.EvaluateAsync("window.last = $('li:last-child')");
        await TypeAsync("li:last-child input", "draft");
        await ClickAsync("#rotate");
        await ExpectAsync("[$('ul').textContent, $('li') === window.last, $('li input').value]", "cab,true,draft");

        await ClickAsync("a");
        await ExpectAsync("[location.pathname, $('h1').textContent, 'last' in window]", "/second,Second,true");

        await Tab.EvaluateAsync("history.back()");
        await ExpectAsync("[location.pathname, $('#click').textContent]", "/,0");
    }

    [Theory]
    [InlineData(LiveTransports.WebSocket)]
    [InlineData(LiveTransports.ServerSentEvents)]
    [InlineData(LiveTransports.LongPolling)]
    public async Task Each_transport_carries_events_and_resumes(LiveTransports transport)
    {
        await StartAsync(app => app.MapLive<First>("/"));
        await RestartAsync(options => options.Transports = transport);
        await GoAsync("/");
        await ClickAsync("#click");
        await ExpectAsync("$('#click').textContent", "1");

        Disconnect();
        await ClickAsync("#click");
        Reconnect();

        await ExpectAsync("$('#click').textContent", "2");
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : TourTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : TourTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : TourTests(engine);

    private sealed partial class First : LiveView
    {
        private readonly LiveUpload files = new("files");
        private string[] rows = ["a", "b", "c"];
        private string typed = "";
        private string saved = "";
        private int clicks;

        [LiveEvent] private void Click() => clicks++;

        [LiveEvent] private void Change(string name) => typed = name;

        [LiveEvent] private void Rotate() => rows = [rows[^1], .. rows[..^1]];

        [LiveEvent]
        private Task Save(string name) => files.ConsumeAsync(async entry =>
        {
            using var content = new StreamReader(entry.OpenRead());
            saved = $"{name} {entry.Name} {await content.ReadToEndAsync()}";
        });

        protected override Html Render() => $"""
            <button id="click" live-click="click">{clicks}</button>
            <form live-change="change" live-submit="save">
              <input name="name" value="{typed}">{files.Input()}<button id="save">Save</button>
            </form>
            <p id="typed">{typed.ToUpperInvariant()}</p><p id="saved">{saved}</p><p id="picked">{files.Entries.Count}</p>
            <button id="rotate" live-click="rotate">Rotate</button>
            <ul>{Html.Each(rows, row => row, row => $"<li>{row}<input></li>")}</ul>
            <a href="/second" live-navigate>Onward</a>
            """;
    }

    private sealed class Second : LiveView
    {
        protected override Html Render() => $"<h1>Second</h1>";
    }
}
