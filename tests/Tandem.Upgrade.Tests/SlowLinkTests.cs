using Tandem.Browser.Tests.Support;

namespace Tandem.Upgrade.Tests;

public sealed class SlowLinkTests(TwoReleases releases) : BrowserTest
{
    [Fact]
    public async Task A_large_message_crosses_a_slow_link_both_ways_whichever_release_has_the_script_the_connection_and_the_relay()
    {
        var (released, current) = releases.InOrder(releasedFirst: true);

        await Task.WhenAll(
            CrossAsync(script: released, home: current, through: current),
            CrossAsync(script: released, home: released, through: current),
            CrossAsync(script: current, home: released, through: released),
            CrossAsync(script: current, home: current, through: released));
    }

    private async Task CrossAsync(ServerProcess script, ServerProcess home, ServerProcess through)
    {
        var (network, page) = (Own(new TcpProxy(home.Url)), await Context.NewPageAsync());
        await page.RouteAsync("**/_tandem/client/**", async route =>
            await route.FulfillAsync(new() { Response = await route.FetchAsync(new() { Url = new Uri(script.Url, new Uri(route.Request.Url).AbsolutePath).AbsoluteUri }) }));
        await page.GotoAsync(network.At($"/shop/{Guid.NewGuid():N}"));
        await ConnectedAsync(page);
        var id = await page.EvaluateAsync<string>("tandem.connection.welcome.id");
        network.Target = through.Url;
        network.Cut();
        await page.FillAsync("#item", "tea");
        await Expect(page.Locator("#draft")).ToHaveTextAsync("tea");

        // The answer holds the text twice, and takes longer than a client waits for a sign of life.
        network.BytesPerSecond = 70_000;
        await page.EvaluateAsync("const item = document.querySelector('#item'); item.value = 'x'.repeat(200000); item.dispatchEvent(new Event('input', { bubbles: true }))");

        await page.WaitForFunctionAsync("document.querySelector('#draft').textContent.length === 200000");
        Assert.Equal(id, await page.EvaluateAsync<string>("tandem.connection.welcome.id"));
    }
}
