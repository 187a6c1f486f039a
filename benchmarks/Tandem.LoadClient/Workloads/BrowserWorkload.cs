using System.IO.Compression;
using Microsoft.Playwright;

namespace Tandem.LoadClient.Workloads;

/// <summary>What only a real browser can tell.</summary>
internal sealed class BrowserWorkload(Settings settings)
{
    /// <summary>Clicks once for each price, and returns the milliseconds until the DOM had it. The page paints between clicks.</summary>
    private const string Clicks = """
        async prices => {
          const body = document.querySelector("tbody");
          const cell = body.rows[body.rows.length / 2].cells[2];
          const times = [];
          for (const price of prices) {
            await new Promise(painted => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(painted, 5))));
            const changed = Promise.withResolvers();
            const observer = new MutationObserver(() => changed.resolve(performance.now()));
            observer.observe(cell, { subtree: true, childList: true, characterData: true });
            const start = performance.now();
            document.getElementById("update").click();
            times.push(await changed.promise - start);
            observer.disconnect();
            if (cell.textContent !== price) throw new Error(`Expected ${price}, but the page shows ${cell.textContent}.`);
          }
          return times;
        }
        """;

    private const string IsInteractive = """
        () => document.body.classList.contains("live-connected") || Object.keys(document.getElementById("update")).some(key => key.startsWith("_blazorEvents"))
        """;

    public async Task<Comparison[]> RunAsync()
    {
        Contender blazor = Contender.Blazor("/table/1000"), tandem = Contender.Live("/table/1000"), reusing = Contender.Live("/table/reusing/1000", "`reuseRows`");
        Contender large = Contender.Live("/table/10000", "10,000 rows"), largeReusing = Contender.Live("/table/reusing/10000", "`reuseRows`, 10,000 rows");
        await using var crowds = await Crowds.StartAsync([blazor, tandem, reusing, large, largeReusing], 1);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = Environment.GetEnvironmentVariable("CHROMIUM"), Args = ["--disable-gpu", "--disable-background-networking"] });

        Comparison script = new("Script that a live page loads, gzip", Unit.Bytes), time = new("Table: click to DOM change", Unit.Milliseconds);
        List<(Contender Contender, IPage Page, Rows Rows)> tabs = [];
        foreach (var crowd in crowds)
        {
            // In a loop, a few users would run into the limit on events per second.
            await crowd.AddAsync(settings.Scaled(50));
            await new Rounds(settings).WarmUpAsync(crowd, Rounds.ClosedLoop(Act.Update));
            var (page, scriptBytes) = await OpenAsync(browser, new(crowd.Server.Url, crowd.Contender.Path));
            tabs.Add((crowd.Contender, page, new(crowd.Contender.Rows)));
            if (crowd.Contender == blazor || crowd.Contender == tandem)
            {
                script.Add(crowd.Contender, scriptBytes);
            }
        }

        foreach (var (turn, (contender, page, rows)) in Rounds.InTurns(tabs, settings.Rounds + 1).Index())
        {
            var prices = Enumerable.Range(0, settings.IsQuick ? 2 : 10).Select(_ => $"{rows.Update().Price}").ToArray();
            var times = await page.EvaluateAsync<double[]>(Clicks, prices).WaitAsync(Rounds.Deadline);

            // The first round warms the page's script up.
            if (turn >= tabs.Count)
            {
                time.Add(contender, Figure.MedianOf(times) * 1000);
            }
        }

        script[tandem].Against(script[blazor], 0.5);
        time[tandem].Against(time[blazor], 1);
        time[reusing].Against(time[blazor], 1);
        time[large].Against(time[tandem], 2);
        time[largeReusing].Against(time[reusing], 2);
        return [script, time];
    }

    private static async Task<(IPage Page, long ScriptBytes)> OpenAsync(IBrowser browser, Uri url)
    {
        var page = await browser.NewPageAsync();
        List<IResponse> responses = [];
        page.Response += (_, response) => responses.Add(response);
        await page.GotoAsync(url.AbsoluteUri, new() { WaitUntil = WaitUntilState.NetworkIdle });
        await page.WaitForFunctionAsync(IsInteractive);
        var scripts = await Task.WhenAll(responses.Where(response => response.Request.ResourceType == "script").Select(response => response.BodyAsync()));
        return (page, scripts.Sum(GzippedSize));
    }

    private static long GzippedSize(byte[] script)
    {
        using var output = new MemoryStream();
        using (var gzip = new GZipStream(output, CompressionLevel.SmallestSize, leaveOpen: true))
        {
            gzip.Write(script);
        }

        return output.Length;
    }
}
