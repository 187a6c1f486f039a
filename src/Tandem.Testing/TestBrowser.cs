using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using Tandem.Testing.Wire;

namespace Tandem.Testing;

/// <summary>One user's browser, with cookies of its own. It speaks Tandem's protocol to an app in the same process, and runs no script.</summary>
public sealed class TestBrowser : IAsyncDisposable
{
    private readonly Stack<IAsyncDisposable> owned = new();

    /// <summary>A browser for an app that is running, such as the <c>Server</c> of a <c>WebApplicationFactory</c>.</summary>
    public TestBrowser(TestServer server)
    {
        ArgumentNullException.ThrowIfNull(server);
        Server = server;
        Network = new(server);
        TimeZone = TimeZoneInfo.Utc;
        Json = server.Services.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions;
    }

    /// <summary>The app. A second browser for it is a second user.</summary>
    public TestServer Server { get; }

    /// <summary>Makes plain requests with this browser's cookies, for signing in, say. It follows no redirects.</summary>
    public HttpClient Http => Network.Http;

    /// <summary>How long to wait for an answer or an update. The default is 30 seconds.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>The zone that the browser is in, for the pages that it opens from now on. The default is UTC.</summary>
    public TimeZoneInfo TimeZone
    {
        get;
        set
        {
            field = value ?? throw new ArgumentNullException(nameof(value));
            var name = !value.HasIanaId && TimeZoneInfo.TryConvertWindowsIdToIanaId(value.Id, out var iana) ? iana : value.Id;
            Network.Cookies.SetCookies(Server.BaseAddress, $"tandem-zone={Uri.EscapeDataString(name)}; path=/");
        }
    }

    internal Network Network { get; }

    internal JsonSerializerOptions Json { get; }

    /// <summary>Starts an app for this browser alone, in Development so that failures carry their details. It stops with the browser.</summary>
    /// <param name="map">Maps the views and channels under test.</param>
    /// <param name="services">Adds what they need. <c>AddTandem</c> has been called.</param>
    public static async Task<TestBrowser> StartAsync(Action<WebApplication> map, Action<IServiceCollection>? services = null)
    {
        ArgumentNullException.ThrowIfNull(map);
        var builder = WebApplication.CreateEmptyBuilder(new() { EnvironmentName = Environments.Development });
        builder.WebHost.UseTestServer();
        builder.Services.AddRouting().AddTandem();
        builder.Services.AddDataProtection().UseEphemeralDataProtectionProvider();
        services?.Invoke(builder.Services);
        var app = builder.Build();
        map(app);
        await app.StartAsync();
        var browser = new TestBrowser(app.GetTestServer());
        browser.owned.Push(new RunningApp(app));
        return browser;
    }

    /// <summary>Opens a URL in a new tab, follows redirects, and connects if the page is live.</summary>
    public async Task<TestPage> OpenAsync(string url)
    {
        var page = new TestPage(this);
        owned.Push(page);
        await page.LoadAsync(new Uri(Server.BaseAddress, url));
        return page;
    }

    /// <summary>Joins a channel, on a connection of its own.</summary>
    /// <exception cref="EventFailedException">The join was refused.</exception>
    public async Task<TestChannel> JoinAsync(string channel, object? payload = null)
    {
        var member = new TestChannel(this);
        owned.Push(member);
        await member.JoinAsync(channel, payload);
        return member;
    }

    /// <summary>Closes its tabs and channels.</summary>
    public async ValueTask DisposeAsync()
    {
        while (owned.TryPop(out var resource))
        {
            await resource.DisposeAsync();
        }

        Http.Dispose();
    }

    internal JsonNode? ToJson(object? value) => JsonSerializer.SerializeToNode(value, Json);

    private sealed class RunningApp(WebApplication app) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync()
        {
            await app.StopAsync();
            await app.DisposeAsync();
        }
    }
}
