using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Playwright;
using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.Serving;

public sealed partial class PostedNameTests : BrowserTest
{
    private static readonly string[] Files = ["say \"hi\".txt", "Привет; 100%.txt", "=?utf-8?B?aGk=?="];

    [Theory]
    [InlineData("live")]
    [InlineData("http-only")]
    [InlineData("without script")]
    [InlineData("without script, read by middleware")]
    public async Task Files_and_fields_keep_their_names(string mode)
    {
        var app = Own(await TestApp.StartAsync(app =>
        {
            app.Use(async (context, next) =>
            {
                await (mode.EndsWith("middleware", StringComparison.Ordinal) && context.Request.HasFormContentType ? context.Request.ReadFormAsync() : Task.CompletedTask);
                await next(context);
            });
            app.MapLive<Names>("/").WithHttpOnly(mode == "http-only");
        }));
        var page = await (await NewContextAsync(new() { JavaScriptEnabled = mode is "live" or "http-only" })).NewPageAsync();
        await page.GotoAsync(app.At(mode.EndsWith("middleware", StringComparison.Ordinal) ? "/?plain=true" : "/"));
        await (mode == "live" ? ConnectedAsync(page) : Task.CompletedTask);

        await page.SetInputFilesAsync("[type=file]", Files.Select(name => new FilePayload { Name = name, MimeType = "text/plain", Buffer = [1] }));
        await page.ClickAsync("button");

        await Expect(page.Locator("output")).ToHaveTextAsync($"{string.Join('|', Files)}|quoted|last");
    }

    private sealed partial class Names : LiveView
    {
        private readonly LiveUpload files = new("the \"files\"") { MaxFiles = 3 };

        [Keep] private string received = "";

        [LiveEvent]
        private async Task Save(JsonElement payload)
        {
            await files.ConsumeAsync(entry => Task.FromResult(received += $"{entry.Name}|"));
            received += $"{payload.GetProperty("a \"b\"")}|{payload.GetProperty(Last)}";
        }

        // ASP.NET Core's own reader can't take a name that ends in a backslash.
        private string Last => Params.Get("plain", false) ? "ü" : "ü\\";

        protected override Html Render() => $"""
            <form live-submit="save">{files.Input()}<input name='a "b"' value="quoted"><input name="{Last}" value="last"><button>Save</button></form>
            <output>{received}</output>
            """;
    }
}
