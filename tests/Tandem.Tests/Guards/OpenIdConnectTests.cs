using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Guards;

/// <summary>The real handler, with the test as its provider. The provider's form posts from another site, and so without Lax cookies.</summary>
public sealed class OpenIdConnectTests : GuardTest
{
    readonly RsaSecurityKey key = new(RSA.Create(2048));
    readonly Visitor browser = new(null);

    [Theory]
    [InlineData("Cookies")]
    [InlineData("Staff")]
    public async Task The_next_user_of_a_browser_gets_nothing_of_the_last_ones(string scheme)
    {
        await StartAsync(scheme);
        await SignInAsync("ada");
        var adas = await OpenAsync(browser, "/private");
        var session = ConnectionOf(adas).Session;
        await session.Store.SetAsync("theme", "dark");

        await SignInAsync("bob");

        Assert.Equal("", await GetAsync("/theme", browser.Cookies));
        Assert.Contains("<i></i>", (await OpenAsync(browser, "/private")).Html);
        Assert.Equal("signed-out", (await adas.Client.CloseFrameAsync()).Code);
        Assert.Empty(await session.Store.KeysAsync());
    }

    [Fact]
    public async Task What_an_anonymous_user_stored_moves_to_a_session_that_a_planted_cookie_cannot_reach()
    {
        await StartAsync("Cookies");
        var anonymous = await OpenAsync(browser, "/");
        await ConnectionOf(anonymous).Session.Store.SetAsync("theme", "dark");
        var planted = new CookieContainer();
        planted.Add(browser.Cookies.GetAllCookies());

        await SignInAsync("ada");

        Assert.Equal(("dark", ""), (await GetAsync("/theme", browser.Cookies), await GetAsync("/theme", planted)));
        Assert.Equal("renewed", (await anonymous.Client.CloseFrameAsync()).Code);
    }

    [Fact]
    public async Task A_user_whose_login_has_lapsed_finds_their_values_again_and_a_stranger_does_not_meanwhile()
    {
        await StartAsync("Cookies");
        await SignInAsync("ada");
        await ConnectionOf(await OpenAsync(browser, "/private")).Session.Store.SetAsync("theme", "dark");

        browser.Cookies.GetAllCookies().Single(cookie => cookie.Name == ".AspNetCore.Cookies").Expired = true;
        Assert.Contains("<i></i>", (await OpenAsync(browser, "/")).Html);
        await SignInAsync("ada");

        Assert.Equal("dark", await GetAsync("/theme", browser.Cookies));
    }

    async Task SignInAsync(string name)
    {
        using var http = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false, UseCookies = false });
        using var challenge = await http.GetAsync(App.At("/challenge"));
        var asked = QueryHelpers.ParseQuery(challenge.Headers.Location!.Query);
        Assert.Equal("form_post", asked["response_mode"]);
        var token = new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
        {
            Issuer = "provider",
            Audience = "app",
            Subject = new([new("sub", name), new("nonce", asked["nonce"]!)]),
            SigningCredentials = new(key, SecurityAlgorithms.RsaSha256),
        });

        using var callback = await http.SendAsync(new(HttpMethod.Post, asked["redirect_uri"].ToString())
        {
            Headers = { { "Cookie", string.Join("; ", challenge.Headers.GetValues("Set-Cookie").Select(cookie => cookie.Split(';')[0])) } },
            Content = new FormUrlEncodedContent([new("id_token", token), new("state", asked["state"]!)]),
        });
        Assert.Equal(HttpStatusCode.Found, callback.StatusCode);
        Array.ForEach([.. callback.Headers.GetValues("Set-Cookie")], cookie => browser.Cookies.SetCookies(App.Url, cookie));
    }

    Task<TestApp> StartAsync(string scheme) => StartGuardedAsync(
        app =>
        {
            app.MapGet("/challenge", (HttpContext context) => context.ChallengeAsync("OpenIdConnect"));
            app.MapGet("/theme", async (LiveContext context) => await context.Session.Store.GetAsync<string>("theme") ?? "");
            app.MapLive<Probe>("/private").RequireAuthorization(policy => policy.AddAuthenticationSchemes(scheme).RequireAuthenticatedUser());
        },
        builder => builder.Services.AddAuthentication().AddCookie("Staff").AddOpenIdConnect(oidc =>
        {
            (oidc.ClientId, oidc.SignInScheme) = ("app", scheme);
            oidc.Configuration = new() { Issuer = "provider", AuthorizationEndpoint = "http://127.0.0.1/authorize", SigningKeys = { key } };
        }));
}
