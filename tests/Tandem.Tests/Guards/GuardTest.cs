using System.Collections.Concurrent;
using System.Net;
using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Guards;

/// <summary>A browser: its cookies, and the headers that a proxy in front of the app adds to all its requests.</summary>
internal sealed record Visitor(string? Name)
{
    public CookieContainer Cookies { get; init; } = new();

    public Dictionary<string, string> Headers { get; } = [];
}

/// <summary>Starts apps with cookie logins, whose users' roles can change at any time. At first, ada is an admin and bob is not.</summary>
public abstract class GuardTest : ConnectionTest
{
    protected const string ProxyScheme = "Proxy";
    protected const string ProxyHeader = "X-Proxy-User";

    private protected Vault Vault { get; } = new();

    protected ConcurrentDictionary<string, string> Roles { get; } = new() { ["ada"] = "admin", ["bob"] = "staff" };

    private protected static object LedgerJoin(string name) => new { v = 1, name, writer = Guid.NewGuid().ToString() };

    protected static Task<WireFrame> EndOfJoinAsync(WireClient client) => client.NextAsync(frame => frame.Type == 7);

    protected ClaimsPrincipal? Look(string? name, string scheme) => name is not null && Roles.TryGetValue(name, out var role)
        ? new(new ClaimsIdentity([new(ClaimTypes.NameIdentifier, name), new(ClaimTypes.Role, role)], scheme))
        : null;

    protected Task<TestApp> StartGuardedAsync(Action<WebApplication> map, Action<WebApplicationBuilder>? build = null, Action<TandemOptions>? options = null) => StartAsync(
        options,
        builder =>
        {
            builder.Services.AddSingleton(Vault).AddSingleton<Func<string?, string, ClaimsPrincipal?>>(Look);
            builder.Services.AddAuthorizationBuilder().AddPolicy(Vault.Door, door => door.RequireRole("admin"));
            builder.Services.AddAuthentication("Cookies").AddScheme<AuthenticationSchemeOptions, ProxyHandler>(ProxyScheme, null).AddCookie(cookie =>
                cookie.Events.OnValidatePrincipal = context =>
                {
                    context.Principal = Look(context.Principal!.FindFirstValue(ClaimTypes.NameIdentifier), "Cookies");
                    return Task.CompletedTask;
                });
            build?.Invoke(builder);
        },
        app =>
        {
            map(app);
            app.MapGet("/in/{name}", (HttpContext context, string name, string? scheme) => context.SignInAsync(scheme, Look(name, "Cookies")!)).AllowAnonymous();
            app.MapGet("/out", (HttpContext context) => context.SignOutAsync());
        });

    private protected async Task<Visitor> ArriveAsync(string? name, bool byProxy = false)
    {
        var visitor = new Visitor(name);
        if (name is not null && byProxy)
        {
            visitor.Headers[ProxyHeader] = name;
        }
        else if (name is not null)
        {
            await GetAsync($"/in/{name}", visitor.Cookies);
        }

        return visitor;
    }

    private protected Task<WireClient> ConnectAsync(Visitor visitor, object? hello = null) => ConnectAsync(visitor.Cookies, hello, visitor.Headers);

    private protected async Task<WirePage> FetchAsync(Visitor visitor, string path)
    {
        var page = Own(await WirePage.FetchAsync(App.Url, path, visitor.Cookies, request => AddHeaders(visitor, request)));
        (page.Headers, page.Transport) = (visitor.Headers, Transport);
        return page;
    }

    private protected async Task<WirePage> OpenAsync(Visitor visitor, string path)
    {
        var page = await FetchAsync(visitor, path);
        Assert.Equal(HttpStatusCode.OK, page.Response.StatusCode);
        Assert.False((await page.JoinAsync()).IsFailure, $"The join failed: {page.Joined}");
        return page;
    }

    private protected async Task<(HttpStatusCode Status, string Text)> PostAsync(Visitor visitor, string path, Dictionary<string, string?> fields)
    {
        using var http = new HttpClient(new HttpClientHandler { CookieContainer = visitor.Cookies, AllowAutoRedirect = false });
        using var request = new HttpRequestMessage(HttpMethod.Post, App.At(path)) { Content = new FormUrlEncodedContent(fields) };
        AddHeaders(visitor, request);
        using var response = await http.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    static void AddHeaders(Visitor visitor, HttpRequestMessage request)
    {
        foreach (var (name, value) in visitor.Headers)
        {
            request.Headers.Add(name, value);
        }
    }

    /// <summary>Believes the header in which an authenticating proxy names the user.</summary>
    sealed class ProxyHandler(IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory loggers, UrlEncoder encoder, Func<string?, string, ClaimsPrincipal?> look)
        : AuthenticationHandler<AuthenticationSchemeOptions>(options, loggers, encoder)
    {
        protected override Task<AuthenticateResult> HandleAuthenticateAsync() => Task.FromResult(
            look(Request.Headers[ProxyHeader], Scheme.Name) is { } user ? AuthenticateResult.Success(new(user, Scheme.Name)) : AuthenticateResult.NoResult());
    }
}
