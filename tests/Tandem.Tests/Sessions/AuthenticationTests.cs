using System.Net;
using System.Security.Claims;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Sessions;

public sealed class AuthenticationTests : ConnectionTest
{
    private bool isRevoked;

    public AuthenticationTests() => StopClock();

    [Fact]
    public async Task A_sign_in_moves_the_session_to_a_new_id_that_the_old_cookie_cannot_reach()
    {
        await StartSecuredAsync();
        var page = await OpenAsync();
        var old = ConnectionOf(page).Session;
        await old.Store.SetAsync("theme", "dark");
        var planted = new CookieContainer();
        planted.Add(new Cookie("tandem.session", page.Cookies.GetAllCookies().Single().Value, "/", App.Url.Host));

        await GetAsync("/in/ada", page.Cookies);

        Assert.Equal("renewed", (await page.Client.CloseFrameAsync()).Code);
        var after = await OpenAsync(page.Cookies, "/private");
        Assert.NotEqual(old.Id, ConnectionOf(after).Session.Id);
        Assert.Contains("<i>dark</i>", after.Html);
        Assert.Contains("<i></i>", (await OpenAsync(planted)).Html);
    }

    [Theory]
    [InlineData("/out")]
    [InlineData("/in/bob")]
    public async Task A_sign_out_or_another_users_sign_in_ends_all_tabs_and_forgets_the_values(string path)
    {
        await StartSecuredAsync();
        var cookies = await SignInAsync("ada");
        WirePage[] tabs = [await OpenAsync(cookies, "/private"), await OpenAsync(cookies)];
        var session = ConnectionOf(tabs[0]).Session;
        await session.Store.SetAsync("theme", "dark");

        await GetAsync(path, cookies);

        foreach (var tab in tabs)
        {
            Assert.Equal("signed-out", (await tab.Client.CloseFrameAsync()).Code);
        }

        Assert.Empty(await session.Store.KeysAsync());
        Assert.Contains("<i></i>", (await OpenAsync(cookies)).Html);
        Assert.Equal("unauthorized", (await tabs[0].JoinAsync()).Code);
    }

    [Fact]
    public async Task A_sign_out_reaches_the_pages_on_another_node()
    {
        var backplane = new SharedBackplane();
        await StartSecuredAsync(builder => backplane.AddTo(builder.Services));
        var page = await OpenAsync(await SignInAsync("ada"), "/private");
        await StartSecuredAsync(builder => backplane.AddTo(builder.Services));

        await GetAsync("/out", page.Cookies);

        Assert.Equal("signed-out", (await page.Client.CloseFrameAsync()).Code);
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, "signed-out")]
    public async Task The_users_other_browsers_stay_unless_the_app_has_revoked_their_logins(bool revoke, string? code)
    {
        await StartSecuredAsync();
        var phone = await OpenAsync(await SignInAsync("ada"), "/private");
        var connection = ConnectionOf(phone);

        await GetAsync("/out", await SignInAsync("ada"));
        await phone.Client.EndedAsync();
        isRevoked = revoke;
        await phone.ResumeAsync();

        Assert.Equal((code, !revoke), (connection.CloseCode, connection.Id == phone.Client.Id));
    }

    [Fact]
    public async Task A_sign_out_of_a_second_scheme_ends_only_the_pages_that_rest_on_it()
    {
        await StartSecuredAsync();
        var cookies = await SignInAsync("ada");
        await GetAsync("/in/root?scheme=Admin", cookies);
        var (admin, ordinary) = (await OpenAsync(cookies, "/admin"), await OpenAsync(cookies, "/private"));

        await GetAsync("/out?scheme=Admin", cookies);

        Assert.Equal("signed-out", (await admin.Client.CloseFrameAsync()).Code);
        Assert.Equal(1, ValueOf(await ordinary.EventAsync("add")));
    }

    [Fact]
    public async Task An_expired_cookie_ends_the_page()
    {
        await StartSecuredAsync();
        var page = await OpenAsync(await SignInAsync("ada"), "/private");
        var connection = ConnectionOf(page);

        Clock.PassSeconds(19);
        Assert.Equal(LiveTransports.WebSocket, connection.Transport);
        Clock.PassSeconds(2);

        Assert.Equal(LiveTransports.None, connection.Transport);
        Assert.Equal("signed-out", (await page.ResumeAsync()).Code);
        await CancelledAsync(connection.Ended);
    }

    [Fact]
    public async Task A_sliding_cookie_slides_for_a_user_who_is_active_only_in_a_live_page()
    {
        await StartSecuredAsync();
        var page = await OpenAsync(await SignInAsync("ada"), "/private");
        var connection = ConnectionOf(page);

        for (var second = 1; second <= 60; second++)
        {
            Assert.Equal(second, ValueOf(await page.EventAsync("add")));
            Clock.PassSeconds(1);
            _ = connection.Transport == LiveTransports.None ? await page.ResumeAsync() : null;
            Assert.Equal(connection.Id, page.Client.Id);
        }
    }

    [Fact]
    public async Task A_users_tabs_in_all_browsers_are_listed_sent_to_and_closed()
    {
        await StartSecuredAsync();
        WirePage[] tabs = [await OpenAsync(await SignInAsync("ada")), await OpenAsync(await SignInAsync("ada"))];
        var other = await OpenAsync(await SignInAsync("bob"));
        var ada = Connections.OfUser("ada");

        Assert.Equal(["ada", "ada"], ada.OnThisNode().Select(connection => connection.UserId));
        await ada.PushAsync("note", "hi");
        await ada.CloseAsync();

        foreach (var tab in tabs)
        {
            Assert.Equal(("""[6,0,"note","hi"]""", "closed"), ((await tab.Client.NextAsync()).ToString(), (await tab.Client.NextAsync()).Code));
        }

        Assert.Equal(1, ValueOf(await other.EventAsync("add")));
        Assert.Empty(other.Client.TakePassedOver());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_bearer_token_holds_until_it_expires_and_a_fresh_one_resumes_the_connection(bool isRefreshed)
    {
        await StartSecuredAsync(builder => builder.Services.AddAuthentication("Bearer"));
        var token = await TokenAsync();
        var client = Own(await WireClient.ConnectAsync(App.Url, options: socket => Array.ForEach(["tandem", $"bearer.{token}"], socket.AddSubProtocol)));
        Assert.Equal("ada", Connections.Find(client.Id!)!.UserId);

        Clock.PassSeconds(21);
        await client.EndedAsync();
        var next = await ConnectAsync(hello: client.ResumeHello(), headers: new Dictionary<string, string>
        {
            ["Authorization"] = $"Bearer {(isRefreshed ? await TokenAsync() : token)}",
        });

        Assert.Equal(isRefreshed ? (client.Id, null) : (null, "signed-out"), (next.Id, next.Welcome.Code));

        async Task<string> TokenAsync() => (string)JsonNode.Parse(await GetAsync("/in/ada", new()))!["accessToken"]!;
    }

    [Fact]
    public async Task An_app_without_authentication_gets_none()
    {
        await StartAsync();

        await using var scope = App.Services.CreateAsyncScope();
        Assert.Null(scope.ServiceProvider.GetService<IAuthenticationService>());
    }

    [Fact]
    public async Task Authentication_that_was_added_before_Tandem_is_watched_too()
    {
        await StartSecuredAsync(builder =>
        {
            builder.Services.RemoveAll<IAuthenticationService>().AddAuthentication();
            Tandem.Sessions.WatchedAuthentication.Add(builder.Services);
        });
        var page = await OpenAsync(await SignInAsync("ada"), "/private");

        await GetAsync("/out", page.Cookies);

        Assert.Equal("signed-out", (await page.Client.CloseFrameAsync()).Code);
    }

    private async Task<CookieContainer> SignInAsync(string name)
    {
        var cookies = new CookieContainer();
        await GetAsync($"/in/{name}", cookies);
        return cookies;
    }

    private Task<TestApp> StartSecuredAsync(Action<WebApplicationBuilder>? build = null) => StartAsync(
        build: builder =>
        {
            builder.Services.AddAuthorization().AddAuthentication("Cookies")
                .AddBearerToken("Bearer", bearer => bearer.BearerTokenExpiration = TimeSpan.FromSeconds(20))
                .AddCookie("Admin")
                .AddCookie(cookie =>
                {
                    cookie.ExpireTimeSpan = TimeSpan.FromSeconds(20);

                    // As ASP.NET Core Identity does when a security stamp has changed.
                    cookie.Events.OnValidatePrincipal = async context =>
                    {
                        if (isRevoked)
                        {
                            context.RejectPrincipal();
                            await context.HttpContext.SignOutAsync();
                        }
                    };
                });
            build?.Invoke(builder);
        },
        map: app =>
        {
            app.MapGet("/in/{name}", (HttpContext context, string name, string? scheme) =>
                context.SignInAsync(scheme, new(new ClaimsIdentity([new(ClaimTypes.NameIdentifier, name)], "password"))));
            app.MapGet("/out", (HttpContext context, string? scheme) => context.SignOutAsync(scheme));
            app.MapLive<Probe>("/private").RequireAuthorization();
            app.MapLive<Probe>("/admin").RequireAuthorization(new AuthorizeAttribute { AuthenticationSchemes = "Admin" });
        });
}
