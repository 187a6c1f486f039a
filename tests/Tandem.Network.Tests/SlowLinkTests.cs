using Microsoft.Playwright;
using Tandem.Browser.Tests.Support;
using Tandem.TestServer;

namespace Tandem.Network.Tests;

/// <summary>A slow link takes time and no processor, so each test runs all transports at once, directly and through another node.</summary>
public sealed partial class SlowLinkTests : BrowserTest
{
    /// <summary>Characters of one to four bytes, and some that JSON escapes, so that parts end at all kinds of places.</summary>
    private const string Text = """('a"é€\n'.repeat(20) + '🎈').repeat(4000)""";
    private const int TextBytes = 204 * 4000;

    [Fact]
    public async Task A_message_that_takes_longer_than_every_timeout_crosses_each_way_on_one_transport()
    {
        var links = await OpenAllAsync(options => (options.HeartbeatInterval, options.HeartbeatTimeout) = (TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(6)));

        await Task.WhenAll(links.Select(async link =>
        {
            using var metrics = new MetricRecorder(link.App);
            link.Network.BytesPerSecond = 125_000;

            Assert.True(await EchoAsync(link), link.Name);

            Assert.True(metrics.Of("tandem.connection.resumes").Length == 0, $"{link.Name} was given up.");
        }));
    }

    [Fact]
    public async Task What_got_through_before_a_cut_is_not_sent_again()
    {
        var links = await OpenAllAsync();

        await Task.WhenAll(links.Select(async link =>
        {
            var network = link.Network;
            network.BytesPerSecond = 500_000;
            var echoing = EchoAsync(link);

            foreach (var direction in (Direction[])[Direction.ToServer, Direction.ToClient])
            {
                var before = network.Passed(direction);
                await Wait.UntilAsync(() => network.Passed(direction) > before + (TextBytes * 3 / 4));
                network.Cut();
            }

            Assert.True(await echoing, link.Name);
        }));

        // Starting over would have made it 1.75 times the text. The rest is the page, headers, and a request that was cut.
        Assert.All(links, link => Assert.InRange(link.Network.Passed(Direction.ToServer), TextBytes, TextBytes * 1.35));
        Assert.All(links, link => Assert.InRange(link.Network.Passed(Direction.ToClient), TextBytes, TextBytes * 1.35));
    }

    private static Task<bool> EchoAsync(SlowLink link) =>
        link.Page.EvaluateAsync<bool>($"async () => await tandem.call('echo', [{Text}], {{ timeout: 100000 }}) === {Text}").WaitAsync(Wait.Deadline * 2);

    private async Task<List<SlowLink>> OpenAllAsync(Action<TandemOptions>? options = null)
    {
        List<SlowLink> links = [];
        foreach (var transport in (LiveTransports[])[LiveTransports.WebSocket, LiveTransports.ServerSentEvents, LiveTransports.LongPolling])
        {
            var backplane = new SharedBackplane();
            var (home, other) = (await StartAsync(), await StartAsync());
            links.Add(await OpenAsync($"{transport}", await StartAsync(), through: null));
            links.Add(await OpenAsync($"{transport} through another node", home, other));

            async Task<TestApp> StartAsync() => Own(await TestApp.StartAsync(
                app =>
                {
                    Pages.Map(app);
                    app.MapCalls<Echoes>();
                },
                builder =>
                {
                    Pages.AddServices(builder);
                    backplane.AddTo(builder.Services);
                    builder.Services.AddTandem(options).Services.AddTandem(all => all.Transports = transport);
                }));
        }

        return links;
    }

    private async Task<SlowLink> OpenAsync(string name, TestApp app, TestApp? through)
    {
        var (network, page) = (Own(new TcpProxy(app.Url)), await Context.NewPageAsync());
        await page.GotoAsync(network.At());
        await page.EvaluateAsync("tandem.call('echo', [''])");
        if (through is not null)
        {
            using var metrics = new MetricRecorder(app);
            network.Target = through.Url;
            network.Cut();
            await Wait.UntilAsync(() => metrics.Of("tandem.connection.resumes", "resumed").Length > 0);
            await page.EvaluateAsync("tandem.call('echo', [''])");
        }

        return new(name, app, network, page);
    }

    private sealed record SlowLink(string Name, TestApp App, TcpProxy Network, IPage Page);

    internal sealed partial class Echoes
    {
        [LiveEvent] private static string Echo(string text) => text;
    }
}
