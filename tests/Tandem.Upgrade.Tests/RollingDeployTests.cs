using System.Net;
using Tandem.Browser.Tests.Support;
using Tandem.Redis.Tests;

namespace Tandem.Upgrade.Tests;

/// <summary>Each test runs in both directions, since a deploy has nodes of both releases at once, and may be rolled back.</summary>
public abstract class RollingDeployTests(TwoReleases releases, bool releasedFirst) : BrowserTest
{
    private readonly string id = Guid.NewGuid().ToString("N");
    private readonly CookieContainer cookies = new();

    private ServerProcess First => releases.InOrder(releasedFirst).First;

    private ServerProcess Second => releases.InOrder(releasedFirst).Second;

    [Fact]
    public async Task A_session_goes_on_at_the_other_release()
    {
        await PostAsync(First, "session/tea");

        Assert.Equal("tea by Express, then Express", await GetAsync(Second, "session"));
    }

    [Fact]
    public async Task Messages_history_and_presence_reach_the_other_release()
    {
        await using var visitor = await WirePage.OpenAsync(First.Url, $"/shop/{id}?visitor=Ada");
        await OpenAsync(Second.Url);
        await Expect("#visitors").ToHaveTextAsync("Ada by Express");

        await PostAsync(First, $"orders/{id}/tea");
        await Expect("#heard").ToHaveTextAsync("tea by Express");
        await PostAsync(Second, $"orders/{id}/jam");

        Assert.Equal("tea by Express, jam by Express, tea by Express, jam by Express", await GetAsync(Second, $"orders/{id}"));
    }

    [Fact]
    public async Task A_shared_object_opens_from_the_other_releases_snapshot_and_entries()
    {
        await PostAsync(First, $"cart/{id}/tea?padding=100000");
        await Eventually.TrueAsync(async () => await releases.Redis.RunAsync("HGET", $"shop:{{sync1:cart:{id}}}", "start") is [not "0"]);
        await PostAsync(First, $"cart/{id}/jam");

        Assert.Equal("Express: tea by Express, jam by Express", await GetAsync(Second, $"cart/{id}"));
        await PostAsync(Second, $"cart/{id}/egg");
        await Eventually.TrueAsync(async () => await GetAsync(First, $"cart/{id}") == "Express: tea by Express, jam by Express, egg by Express");
    }

    [Fact]
    public async Task A_shared_object_that_Redis_lost_is_put_back_for_the_other_release()
    {
        await PostAsync(First, $"cart/{id}/tea");
        await LoseCartAsync();

        await PostAsync(First, $"cart/{id}/jam");

        Assert.Equal("Express: tea by Express, jam by Express", await GetAsync(Second, $"cart/{id}"));
    }

    [Fact]
    public async Task A_page_token_posts_a_form_at_the_other_release()
    {
        await using var page = await WirePage.FetchAsync(First.Url, $"/shop/{id}", cookies);

        Assert.Contains("tea by Express", await PostAsync(Second, $"shop/{id}", new() { ["$token"] = page.Token!, ["$event"] = "pick", ["item"] = "tea" }));
    }

    [Fact]
    public async Task An_open_page_moves_to_the_other_release_with_its_kept_state_and_typed_text()
    {
        var leaving = Own(await releases.StartAsync(releasedFirst));
        var proxy = Own(new TcpProxy(leaving.Url));
        await OpenAsync(proxy.Url);
        await PickAsync("tea");
        await Page.FillAsync("#item", "half a ja");
        await Expect("#draft").ToHaveTextAsync("half a ja");

        proxy.Target = Second.Url;
        await leaving.TerminateAsync();

        // Only the other release can be there to hear this.
        await Eventually.TrueAsync(async () =>
        {
            await PostAsync(Second, $"orders/{id}/egg");
            return await Page.Locator("#heard:has-text('egg')").CountAsync() == 1;
        });
        await Expect("#draft").ToHaveTextAsync("half a ja");
        await Expect("#item").ToHaveValueAsync("half a ja");
        await PickAsync("jam");
        await Expect("#picked li").ToHaveTextAsync(["tea by Express", "jam by Express"]);
    }

    [Fact]
    public async Task The_script_of_one_release_drives_views_channels_and_shared_objects_of_the_other()
    {
        await Page.RouteAsync("**/_tandem/client/**", async route =>
            await route.FulfillAsync(new() { Response = await route.FetchAsync(new() { Url = new Uri(First.Url, new Uri(route.Request.Url).AbsolutePath).AbsoluteUri }) }));
        await PostAsync(Second, $"orders/{id}/tea");
        await OpenAsync(Second.Url);

        await PickAsync("tea");
        await PickAsync("jam");
        var seen = await Page.EvaluateAsync<string>(
            """
            async id => {
              const desk = await tandem.channel(`desk:${id}`);
              const placed = [];
              const both = new Promise(done => desk.on("placed", order => placed.push(order) === 2 && done()));
              await desk.join({}, { recent: 10 });
              await desk.push("place", { item: "jam", shipping: 0 });
              await both;
              const cart = await tandem.sync(`cart:${id}`);
              cart.orders.push({ item: "egg", shipping: 1 });
              await cart.$confirm();
              return JSON.stringify([placed, cart.orders]);
            }
            """,
            id).WaitAsync(Wait.Deadline);

        Assert.Equal("""[[{"item":"tea","shipping":1},{"item":"jam","shipping":0}],[{"item":"egg","shipping":1}]]""", seen);
        Assert.Equal("Standard: egg by Express", await GetAsync(First, $"cart/{id}"));
    }

    private async Task LoseCartAsync() => await releases.Redis.RunAsync(["DEL", .. await releases.Redis.RunAsync("KEYS", $"*sync1:cart:{id}*")]);

    private async Task OpenAsync(Uri node)
    {
        await Page.GotoAsync($"{node}shop/{id}");
        await ConnectedAsync(Page);
    }

    private async Task PickAsync(string item)
    {
        await Page.FillAsync("#item", item);
        await Page.PressAsync("#item", "Enter");
        await Expect("#picked li:last-child").ToHaveTextAsync($"{item} by Express");
    }

    private Task<string> GetAsync(ServerProcess node, string path) => SendAsync(new(HttpMethod.Get, new Uri(node.Url, path)));

    private Task<string> PostAsync(ServerProcess node, string path, Dictionary<string, string>? form = null) =>
        SendAsync(new(HttpMethod.Post, new Uri(node.Url, path)) { Content = new FormUrlEncodedContent(form ?? []) });

    private async Task<string> SendAsync(HttpRequestMessage request)
    {
        using var http = new HttpClient(new HttpClientHandler { CookieContainer = cookies });
        using var response = await http.SendAsync(request);
        Assert.True(response.IsSuccessStatusCode, $"{request.RequestUri} answered {response.StatusCode}.\n{First.Output}\n{Second.Output}");
        return await response.Content.ReadAsStringAsync();
    }

    public sealed class FromTheRelease(TwoReleases releases) : RollingDeployTests(releases, releasedFirst: true);

    public sealed class BackToTheRelease(TwoReleases releases) : RollingDeployTests(releases, releasedFirst: false)
    {
        [Fact]
        public async Task A_lost_shared_object_is_put_back_under_what_the_released_node_has_confirmed_since()
        {
            await PostAsync(First, $"cart/{id}/tea");
            await LoseCartAsync();

            await PostAsync(Second, $"cart/{id}/jam");

            await Eventually.TrueAsync(async () => await GetAsync(Second, $"cart/{id}") == "Express: tea by Express, jam by Express");
        }
    }
}
