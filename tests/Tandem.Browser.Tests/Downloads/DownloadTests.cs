using Microsoft.AspNetCore.Builder;
using Microsoft.Playwright;
using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.Downloads;

/// <summary>Under a path base and a strict content security policy.</summary>
public sealed partial class DownloadTests : BrowserTest
{
    [Theory]
    [InlineData("live", true)]
    [InlineData("http", true)]
    [InlineData("live", false)]
    public async Task The_browser_saves_the_file_and_the_page_goes_on(string path, bool hasScript)
    {
        var page = await OpenAsync(path, hasScript);
        await page.FillAsync("#draft", "typed");

        var plain = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("#plain"));
        Assert.Equal(("Grüße.csv", "0"), (plain.SuggestedFilename, await File.ReadAllTextAsync(await plain.PathAsync())));
        await Expect(page.Locator("#draft")).ToHaveValueAsync("typed");

        foreach (var count in new[] { "1", "2" })
        {
            var counted = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("#counted"));
            Assert.Equal(count, await File.ReadAllTextAsync(await counted.PathAsync()));
            await Expect(page.Locator("output")).ToHaveTextAsync(count);
        }
    }

    [Fact]
    public async Task A_failure_half_way_is_a_failed_download_and_the_page_says_so()
    {
        await OpenAsync("live", hasScript: true);
        AllowError("half.csv");

        var download = await Page.RunAndWaitForDownloadAsync(() => Page.ClickAsync("#half"));
        await Page.ClickAsync("#break");

        Assert.NotNull(await download.FailureAsync());
        await Expect("tandem-notice").ToContainTextAsync("half.csv could not be downloaded.");
    }

    private async Task<IPage> OpenAsync(string path, bool hasScript)
    {
        var app = Own(await TestApp.StartAsync(app =>
        {
            app.UsePathBase("/app");
            app.Use((context, next) =>
            {
                context.Response.Headers.ContentSecurityPolicy = "default-src 'self'";
                return next(context);
            });
            app.UseRouting();
            app.MapLive<Exports>("/live");
            app.MapLive<Exports>("/http").WithHttpOnly();
        }));
        var page = hasScript ? Page : await (await NewContextAsync(new() { JavaScriptEnabled = false })).NewPageAsync();
        await page.GotoAsync(app.At($"/app/{path}"));
        await (hasScript ? ConnectedAsync(page) : Task.CompletedTask);
        return page;
    }

    private sealed partial class Exports : LiveView
    {
        private readonly TaskCompletionSource broken = new();

        [Keep] private int count;

        protected override Html Render() => $"""
            <form live-submit="plain"><button id="plain">Export</button></form>
            <form live-submit="counted"><button id="counted">Export and count</button></form>
            <button id="half" live-click="half">Half</button><button id="break" live-click="break">Break</button>
            <output>{count}</output><input id="draft">
            """;

        [LiveEvent]
        private void Plain()
        {
            var content = System.Text.Encoding.UTF8.GetBytes($"{count}");
            Download("Grüße.csv", "text/csv", (stream, token) => stream.WriteAsync(content, token).AsTask());
        }

        [LiveEvent]
        private void Counted()
        {
            count++;
            Plain();
        }

        [LiveEvent]
        private void Half() => Download("half.csv", "text/csv", async (stream, token) =>
        {
            await stream.WriteAsync(new byte[100_000], token);
            await broken.Task;
        });

        [LiveEvent]
        private void Break() => broken.SetException(new InvalidOperationException());
    }
}
