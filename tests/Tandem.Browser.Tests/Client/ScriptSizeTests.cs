using System.IO.Compression;

namespace Tandem.Browser.Tests.Client;

public sealed class ScriptSizeTests : SceneTest
{
    /// <summary>
    /// A little over the script's gzipped size as a share of Blazor's, so that it never grows unnoticed. The target is a half,
    /// which the browser benchmark checks and the script misses: see docs/performance.md.
    /// </summary>
    private const double Ceiling = 0.63;

    [Fact]
    public async Task A_live_page_runs_morphs_and_recovers_on_one_script_that_has_not_grown()
    {
        var count = 0;
        await OpenAsync(() => $"""<button live-click="one">{Html.Raw($"<b>{count}</b>")}</button><i live-visible="two"></i>""", received => count += received.Name == "one" ? 1 : 0);
        await Page.ClickAsync("button");
        await Expect("button").ToHaveTextAsync("1");
        await App.StopAsync();
        count = 5;
        await StartAsync();
        await Expect("button").ToHaveTextAsync("5");

        var scripts = await Page.EvaluateAsync<string[]>("() => performance.getEntriesByType('resource').map(entry => entry.name).filter(name => name.endsWith('.js'))");

        using var client = new HttpClient();
        var blazors = await File.ReadAllBytesAsync(Path.Combine(AppContext.BaseDirectory, "blazor.web.js"));

        Assert.InRange<double>(GzippedSize(await client.GetByteArrayAsync(Assert.Single(scripts))), 1, GzippedSize(blazors) * Ceiling);
    }

    private static int GzippedSize(byte[] script)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.SmallestSize))
        {
            gzip.Write(script);
        }

        return compressed.ToArray().Length;
    }
}
