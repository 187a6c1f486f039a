using System.Net;
using AngleSharp.Html.Parser;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Views;

namespace Tandem.Tests.Views;

/// <summary>Flash messages on their way to another document.</summary>
public sealed partial class FlashTests : IAsyncLifetime
{
    private readonly CookieContainer cookies = new();
    private TestApp app = null!;

    public async ValueTask InitializeAsync() => app = await StartAsync();

    public ValueTask DisposeAsync() => app.DisposeAsync();

    [Theory]
    [InlineData("ж", 250, 2)]
    [InlineData("語", 5000, 3)]
    [InlineData("👩‍👩‍👧", 400, 1)]
    [InlineData("\"<\\", 900, 2)]
    [InlineData("a", 30, 200)]
    public async Task Messages_of_any_script_length_and_number_arrive_whole_and_once(string letter, int length, int kinds)
    {
        await using var page = await WirePage.OpenAsync(app.Url, "/", cookies);
        var command = (await page.EventAsync("leave", new { letter, length, kinds })).Body!["c"]![0]!;
        Assert.InRange(((string)command[2]!).Length, 1, 3000);
        cookies.SetCookies(app.Url, (string)command[2]!);

        Assert.Equal(Enumerable.Repeat(string.Concat(Enumerable.Repeat(letter, length)), kinds), await ShownAsync(app));
        Assert.Empty(await ShownAsync(app));
        Assert.Empty(app.Logs.Problems);
    }

    [Fact]
    public async Task Where_the_store_has_lost_a_long_message_its_beginning_shows_and_the_log_says_so()
    {
        await WirePage.FetchAsync(app.Url, "/?leave=1", cookies);
        await using var restarted = await StartAsync();

        Assert.Matches("^(?:😀){100,}…$", Assert.Single(await ShownAsync(restarted)));
        Assert.Contains("only their beginning", Assert.Single(restarted.Logs.Problems).Message);
    }

    [Fact]
    public async Task A_node_that_reads_only_the_cookie_finds_no_message_but_the_apps()
    {
        await WirePage.FetchAsync(app.Url, "/?leave=1", cookies);

        var messages = app.Get<PageSeals>().OpenFlash(cookies.GetCookies(app.Url)["tandem.flash"]!.Value)!;

        Assert.Equal(["0"], messages.Where(message => message.Value is not null).Select(message => message.Key));
    }

    [Fact]
    public async Task What_the_keys_do_not_open_is_logged_once_for_each_kind()
    {
        await using var page = await WirePage.OpenAsync(app.Url, "/", cookies);
        await using var rekeyed = await StartAsync(builder =>
            builder.Services.AddSingleton<IDataProtectionProvider>(new EphemeralDataProtectionProvider()));

        await page.JoinAsync(rekeyed.Url);
        await page.JoinAsync(rekeyed.Url);

        Assert.Collection(
            rekeyed.Logs.Problems,
            entry => Assert.Contains("a session cookie that can't be read", entry.Message),
            entry => Assert.Contains("a page's token that can't be read", entry.Message));
    }

    private static Task<TestApp> StartAsync(Action<WebApplicationBuilder>? build = null) => TestApp.StartAsync<Notices>(build);

    private async Task<IEnumerable<string>> ShownAsync(TestApp node) =>
        new HtmlParser().ParseDocument((await WirePage.FetchAsync(node.Url, "/", cookies)).Html).QuerySelectorAll("li").Select(item => item.TextContent);

    private sealed partial class Notices : LiveView
    {
        protected internal override ValueTask MountAsync()
        {
            if (Params["leave"] is not null)
            {
                Leave("😀", 3000, 1);
            }

            return default;
        }

        [LiveEvent]
        private void Leave(string letter, int length, int kinds)
        {
            for (var kind = 0; kind < kinds; kind++)
            {
                Flash[$"{kind}"] = string.Concat(Enumerable.Repeat(letter, length));
            }

            Redirect("/");
        }

        protected override Html Render() => $"<ul>{Html.Each(Flash, flash => flash.Key, flash => $"<li>{flash.Value}</li>")}</ul>";
    }
}
