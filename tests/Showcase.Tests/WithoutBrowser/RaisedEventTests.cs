using Tandem;
using Tandem.Testing;

namespace Showcase.Tests.WithoutBrowser;

public sealed partial class RaisedEventTests
{
    [Fact]
    public async Task The_testing_kit_raises_any_event_with_what_it_tells()
    {
        await using var browser = await TestBrowser.StartAsync(app => app.MapLive<Desk>("/"));
        var page = await browser.OpenAsync("/");

        await page.RaiseAsync("b", "dblclick", new PointerInfo { X = 3, Shift = true });
        await page.ClickAsync("b");
        await page.RaiseAsync("star-rating", "sl-change", new { stars = 4 });
        await page.RaiseAsync("star-rating", "keydown", new KeyPress("k") { Ctrl = true });
        Assert.True(page.Find("dialog").HasAttribute("open"));
        await page.RaiseAsync("dialog", "close", "yes");

        Assert.Equal("7 3 True, 7 0 False, 4, k True, yes", page.Text("output"));
        Assert.False(page.Find("dialog").HasAttribute("open"));
        await Assert.ThrowsAsync<InvalidOperationException>(() => page.RaiseAsync("b", "wheel"));
        var failure = await Assert.ThrowsAsync<EventFailedException>(() => page.ClickAsync("button"));
        Assert.Contains("live-on-click", failure.Message, StringComparison.Ordinal);
    }

    private sealed partial class Desk : LiveView
    {
        private readonly List<string> heard = [];
        private bool isOpen;

        protected override Html Render() => $"""
            <p live-on-dblclick="point" live-on-click="point" live-value-id="7"><b>Row</b></p>
            <button live-click="point" live-value-id="7">Plain</button>
            <star-rating live-on-sl-change="rate" live-window-keydown="search"></star-rating>
            <dialog live-modal open="{isOpen}" live-on-close="closed"></dialog>
            <output>{string.Join(", ", heard)}</output>
            """;

        [LiveEvent]
        private void Point(int id, PointerInfo pointer) => heard.Add($"{id} {pointer.X} {pointer.Shift}");

        [LiveEvent]
        private void Rate(int stars) => heard.Add($"{stars}");

        [LiveEvent]
        private void Search(KeyPress key)
        {
            heard.Add($"{key.Key} {key.Ctrl}");
            isOpen = true;
        }

        [LiveEvent]
        private void Closed(string value)
        {
            heard.Add(value);
            isOpen = false;
        }
    }
}
