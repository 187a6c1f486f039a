using System.Text.Json;

namespace Tandem.Browser.Tests.Engines;

/// <summary>A WebDriver command, by its name in Firefox's Marionette and its path over HTTP.</summary>
internal sealed record WebDriverCommand(string Name, string Path, object Parameters);

/// <summary>A tab that is driven by the commands of W3C WebDriver, however they travel.</summary>
/// <param name="send">Runs a command, and gives its value.</param>
internal sealed class WebDriverTab(Func<WebDriverCommand, Task<JsonElement>> send) : ITab
{
    public Task GoAsync(string url) => send(new("Navigate", "url", new { url }));

    public async Task<string> EvaluateAsync(string expression)
    {
        var script = $"return (async () => String(await ({expression})))()";
        var result = await send(new("ExecuteScript", "execute/sync", new { script, args = Array.Empty<object>() }));
        return result.GetString() ?? throw new BrowserException("The document went away while a script ran.");
    }

    public Task PressAsync(string keys) => PerformAsync(
        "key",
        keys.EnumerateRunes().SelectMany(key => new[] { "keyDown", "keyUp" }.Select(type => new { type, value = key.ToString() })));

    public Task ClickAsync(int x, int y) => PerformAsync(
        "pointer",
        [new { type = "pointerMove", x, y, duration = 0 }, new { type = "pointerDown", button = 0 }, new { type = "pointerUp", button = 0 }]);

    public async Task ChooseFileAsync(string selector, string path)
    {
        var element = await send(new("FindElement", "element", new { @using = "css selector", value = selector }));
        var id = element.EnumerateObject().Single().Value.GetString();
        await send(new("ElementSendKeys", $"element/{id}/value", new { id, text = path }));
    }

    private Task PerformAsync(string type, IEnumerable<object> actions) =>
        send(new("PerformActions", "actions", new { actions = new[] { new { id = type, type, actions } } }));
}
