using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Guards;

/// <summary>What is one user's reaches no other: not by the session cookie, a cache, or a client's queue.</summary>
public sealed class SessionOwnerTests : GuardTest
{
    [Theory]
    [InlineData("/", false)]
    [InlineData("/", true)]
    [InlineData("/host", false)]
    [InlineData("/host", true)]
    [InlineData("/theme", false)]
    [InlineData("/theme", true)]
    public async Task No_shared_cache_serves_a_returning_visitors_page_to_a_stranger(string path, bool byHeaders)
    {
        await StartGuardedAsync(
            app =>
            {
                _ = byHeaders ? app.UseResponseCaching() : app.UseOutputCache();
                app.Use((context, next) =>
                {
                    context.Response.Headers.CacheControl = "public, max-age=60, s-maxage=60";
                    return next(context);
                });
                app.MapGet("/host", async context => await context.Response.WriteAsync($"{await context.RenderLiveAsync<Probe>()}"));
                app.MapGet("/theme", async (HttpContext context) => $"<i>{await context.GetLiveSession().Store.GetAsync<string>("theme")}</i>");
            },
            builder => builder.Services.AddResponseCaching().AddOutputCache(cache => cache.AddBasePolicy(policy => policy.Cache())));
        var first = await OpenAsync(path: "/?first");
        await ConnectionOf(first).Session.Store.SetAsync("theme", "dark");

        var again = await FetchAsync(new(null) { Cookies = first.Cookies }, path);
        var strangers = await FetchAsync(new(null), path);

        Assert.Contains("<i>dark</i>", again.Html);
        Assert.Contains("<i></i>", strangers.Html);
        Assert.Equal((true, false, null), (again.Response.Headers.CacheControl!.Private, again.Response.Headers.CacheControl.Public, again.Response.Headers.CacheControl.SharedMaxAge));
    }

    [Theory]
    [InlineData("/shop", "/blog")]
    [InlineData("/shop", "")]
    [InlineData("", "/blog")]
    [InlineData("", "")]
    public async Task Apps_on_one_host_leave_each_others_sessions_alone(string shopBase, string blogBase)
    {
        var (shop, blog) = (await StartAtAsync(shopBase), await StartAtAsync(blogBase));
        var cookies = new CookieContainer();

        var first = (await IdAtAsync(shop, shopBase), await IdAtAsync(blog, blogBase));

        Assert.Equal(first, (await IdAtAsync(shop, shopBase), await IdAtAsync(blog, blogBase)));

        async Task<string> IdAtAsync(TestApp app, string pathBase) =>
            app.Get<LiveConnections>().Find((await OpenAsync(cookies, $"{pathBase}/", app.Url)).Client.Id!)!.Session.Id;

        Task<TestApp> StartAtAsync(string pathBase) => StartAsync(
            build: builder => builder.Services.AddSingleton<IDataProtectionProvider>(new EphemeralDataProtectionProvider()), map: app => app.UsePathBase(pathBase));
    }

    [Fact]
    public async Task A_released_cookie_keeps_its_session_below_a_path_and_comes_to_belong_to_its_user()
    {
        await StartGuardedAsync(
            app => app.UsePathBase("/shop").UseRouting().UseAuthentication().UseAuthorization(), builder => builder.Services.AddAuthentication(ProxyScheme));
        var cookies = new CookieContainer();
        cookies.Add(new Cookie("tandem.session", App.Get<IDataProtectionProvider>().CreateProtector("Tandem.Session.v1").Protect("of-release-one"), "/", App.Url.Host));
        await Connections.Session("of-release-one").Store.SetAsync("theme", "dark");

        var adas = await OpenAsync(await ArriveAsync("ada", byProxy: true) with { Cookies = cookies }, "/shop/");
        Assert.Equal("of-release-one", ConnectionOf(adas).Session.Id);
        Assert.Contains("<i>dark</i>", adas.Html);

        Assert.Contains("<i></i>", (await OpenAsync(await ArriveAsync("bob", byProxy: true) with { Cookies = cookies }, "/shop/")).Html);
    }

    [Fact]
    public async Task The_session_is_the_same_before_the_authentication_middleware_and_after_it()
    {
        string? early = null;
        await StartGuardedAsync(app => app.Use((context, next) =>
        {
            early = context.GetLiveSession().Id;
            return next(context);
        }).UseAuthentication().UseAuthorization());

        var page = await OpenAsync(await ArriveAsync("ada"), "/");

        Assert.Equal(ConnectionOf(page).Session.Id, early);
    }

    [Theory]
    [InlineData("bob", "signed-out")]
    [InlineData(null, "signed-out")]
    [InlineData("ada", null)]
    public async Task A_client_whose_connection_is_gone_gets_a_new_one_only_as_the_same_user(string? next, string? code)
    {
        await StartGuardedAsync(_ => { });
        var browser = await ArriveAsync("ada");
        var client = await ConnectAsync(browser);
        await client.DisposeAsync();

        await GetAsync("/out", browser.Cookies);
        await Wait.UntilAsync(() => Connections.Find(client.Id!) is null);
        _ = next is null ? null : await GetAsync($"/in/{next}", browser.Cookies);

        Assert.Equal(code, (await ConnectAsync(browser, client.ResumeHello())).Welcome.Code);
        Assert.Equal(code, (await ConnectAsync(browser, new { user = ((string)client.Welcome.Body!["secret"]!).Split('.')[1] })).Welcome.Code);
    }

    [Fact]
    public async Task What_an_anonymous_client_has_queued_does_not_go_out_as_a_users()
    {
        await StartGuardedAsync(_ => { });

        Assert.Equal("renewed", (await ConnectAsync(await ArriveAsync("ada"), new { user = "" })).Welcome.Code);
    }
}
