using System.Net;
using System.Net.WebSockets;
using System.Security.Claims;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Certificate;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Tandem.Tests.Guards;

/// <summary>Schemes that need more of a request than its cookies.</summary>
public sealed class SchemeTests : GuardTest
{
    [Fact]
    public async Task A_policy_that_names_the_certificate_scheme_lets_the_page_connect_and_navigate()
    {
        using var key = ECDsa.Create();
        using var certificate = new CertificateRequest("CN=ada", key, HashAlgorithmName.SHA256).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        await StartAsync(
            "Certificate",
            schemes => schemes.AddCertificate(terms => terms.AllowedCertificateTypes = CertificateTypes.SelfSigned).Services.AddCertificateForwarding(_ => { }),
            app => app.UseCertificateForwarding().Use((context, next) =>
            {
                // As behind a proxy that has ended TLS.
                context.Request.Scheme = "https";
                return next(context);
            }));
        var ada = new Visitor("ada") { Headers = { ["X-Client-Cert"] = Convert.ToBase64String(certificate.RawData) } };

        Assert.False((await (await OpenAsync(ada, "/vault")).EventAsync("take")).IsFailure);
        Assert.Contains(Vault.Secret, $"{await (await OpenAsync(ada, "/hall")).EventAsync("go", new { url = "/vault" })}");
        Assert.DoesNotContain(Vault.Secret, $"{await (await OpenAsync(new Visitor(null), "/hall")).EventAsync("go", new { url = "/vault" })}");
    }

    [Fact]
    public async Task A_socket_is_challenged_for_the_Windows_credentials_that_its_page_was_loaded_with()
    {
        StopClock();
        await StartAsync("Negotiate", schemes => schemes.AddScheme<AuthenticationSchemeOptions, OneTimeHandler>("Negotiate", null));
        var browser = new Visitor("ada") { Headers = { ["Authorization"] = $"Negotiate {Guid.NewGuid()}" } };
        var page = await FetchAsync(browser, "/vault");

        browser.Headers.Clear();
        var unasked = Own(new ForeignSocket());
        await Assert.ThrowsAsync<WebSocketException>(() => unasked.OpenAsync(App, "/_tandem/ws", browser));
        Assert.Equal((HttpStatusCode.Unauthorized, "Negotiate"), (unasked.Socket.HttpStatusCode, unasked.Socket.HttpResponseHeaders!["WWW-Authenticate"].Single()));

        browser.Headers["Authorization"] = $"Negotiate {Guid.NewGuid()}";
        Assert.False((await page.JoinAsync()).IsFailure);
        Assert.False((await page.EventAsync("take")).IsFailure);

        // Only a new request can tell whether they still hold.
        await Connections.All.RevalidateAsync();
        await page.Client.EndedAsync();
    }

    [Fact]
    public async Task A_page_that_its_connection_may_not_have_is_logged_with_the_reason()
    {
        await StartAsync(ProxyScheme, _ => { });
        var page = await FetchAsync(await ArriveAsync("ada", byProxy: true), "/vault");

        page.Headers = null;

        Assert.Equal("unauthorized", (await page.JoinAsync()).Code);
        Assert.Contains(App.Logs.Entries, entry => entry.Message.Contains("may not have the page of Tandem.Tests.Guards.DoorPage"));
    }

    Task<TestApp> StartAsync(string scheme, Action<AuthenticationBuilder> add, Action<WebApplication>? first = null) => StartGuardedAsync(
        app =>
        {
            first?.Invoke(app);
            app.UseAuthentication().UseAuthorization();
            app.MapLive<Hall>("/hall");
            app.MapLive<DoorPage>("/vault");
        },
        builder =>
        {
            add(builder.Services.AddAuthentication());
            builder.Services.AddSingleton(new HashSet<string>());
            builder.Services.AddAuthorizationBuilder().AddPolicy(Vault.Door, door => door.AddAuthenticationSchemes(scheme).RequireAuthenticatedUser());
        },
        options => options.SessionCookie.SecurePolicy = CookieSecurePolicy.None);

    /// <summary>Acts as Negotiate does, which needs a domain: it works in the middleware, on a real connection, and takes each ticket once.</summary>
    sealed class OneTimeHandler(IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory loggers, UrlEncoder encoder, HashSet<string> spent)
        : AuthenticationHandler<AuthenticationSchemeOptions>(options, loggers, encoder), IAuthenticationRequestHandler
    {
        bool isKnown;

        public Task<bool> HandleRequestAsync()
        {
            if (HttpProtocol.IsHttp11(Request.Protocol))
            {
                Assert.NotNull(Context.Features.Get<IConnectionItemsFeature>());
                isKnown = Request.Headers.Authorization is [{ } ticket] && spent.Add(ticket);
            }

            return Task.FromResult(false);
        }

        protected override Task<AuthenticateResult> HandleAuthenticateAsync() => Task.FromResult(
            isKnown ? AuthenticateResult.Success(new(new(new ClaimsIdentity([new(ClaimTypes.Name, "ada")], "Kerberos")), Scheme.Name)) : AuthenticateResult.NoResult());

        protected override Task HandleChallengeAsync(AuthenticationProperties properties)
        {
            Response.Headers.WWWAuthenticate = "Negotiate";
            return base.HandleChallengeAsync(properties);
        }
    }
}
