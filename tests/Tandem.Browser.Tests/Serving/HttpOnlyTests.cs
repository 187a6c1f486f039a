using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.Serving;

public sealed partial class HttpOnlyTests : BrowserTest
{
    [Fact]
    public async Task Quick_clicks_all_count_and_patch_the_page_with_no_socket()
    {
        var sockets = 0;
        Page.WebSocket += (_, _) => sockets++;
        await OpenAsync();
        await Page.FillAsync("input", "draft");

        await Page.EvaluateAsync("for (let click = 0; click < 10; click++) document.querySelector('button').click()");

        await Expect("output").ToHaveTextAsync("10");
        await Expect("input").ToHaveValueAsync("draft");
        await Expect("input").ToBeFocusedAsync();
        Assert.Equal(0, sockets);
    }

    [Fact]
    public async Task Live_links_change_the_url_and_keep_the_state()
    {
        var app = await OpenAsync();
        await Page.ClickAsync("button");

        await Page.ClickAsync("a");
        await Expect(Page).ToHaveURLAsync(app.At("/?step=5"));
        await Page.ClickAsync("button");

        await Expect("output").ToHaveTextAsync("6");
    }

    [Fact]
    public async Task A_click_while_offline_waits_for_the_network()
    {
        await OpenAsync();
        await Page.ClickAsync("button");
        await Expect("output").ToHaveTextAsync("1");

        await Context.SetOfflineAsync(true);
        await Page.ClickAsync("button");
        await Context.SetOfflineAsync(false);

        await Expect("output").ToHaveTextAsync("2");
    }

    [Fact]
    public async Task A_click_goes_out_when_the_browser_is_wrong_about_being_offline()
    {
        await Page.AddInitScriptAsync("Object.defineProperty(navigator, 'onLine', { value: false })");
        await OpenAsync();

        await Page.ClickAsync("button");

        await Expect("output").ToHaveTextAsync("1");
    }

    [Fact]
    public async Task A_release_with_other_assets_reloads_the_page_with_its_state_and_its_click()
    {
        var before = await OpenAsync();
        await Page.ClickAsync("button");
        await Expect("output").ToHaveTextAsync("1");
        await Page.FillAsync("input", "draft");
        await before.StopAsync();
        Own(await StartAsync("2", before.Url.Port));
        await Page.EvaluateAsync("window.isOldDocument = true");

        await Page.ClickAsync("button");

        await Expect("output").ToHaveTextAsync("2");
        await Expect("input").ToHaveValueAsync("draft");
        Assert.False(await Page.EvaluateAsync<bool>("'isOldDocument' in window"));
    }

    private static Task<TestApp> StartAsync(string version, int port = 0) => TestApp.StartAsync(
        app => app.MapLive<Counter>("/"), builder => builder.Services.AddTandem(options => options.AssetVersion = version).WithHttpOnly(), port: port);

    private async Task<TestApp> OpenAsync()
    {
        var app = Own(await StartAsync("1"));
        await Page.GotoAsync(app.At());
        await ConnectedAsync(Page);
        return app;
    }

    private sealed partial class Counter : LiveView
    {
        [Keep] private int count;

        [LiveEvent] private void Add() => count += Params.Get("step", 1);

        protected override Html Render() => $"""<button live-click="add">+</button><output>{count}</output><input name="draft"><a href="?step=5" live-patch>By five</a>""";
    }
}
