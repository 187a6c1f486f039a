using System.IO.Compression;

namespace Tandem.Browser.Tests.Client;

public sealed class ScriptSizeTests : SceneTest
{
    [Fact]
    public async Task A_live_page_runs_morphs_and_recovers_on_one_script_of_at_most_half_the_size_of_Blazors()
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

        Assert.InRange(GzippedSize(await client.GetByteArrayAsync(Assert.Single(scripts))), 1, GzippedSize(blazors) / 2);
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
