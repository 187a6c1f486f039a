using System.Net;
using System.Net.Http.Json;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.Json;

namespace Tandem.Browser.Tests.Engines;

/// <summary>
/// Safari's engine, as WebKitGTK's bare browser, which asks for nothing but the pages that it is given. It has no
/// headless mode, so it gets a virtual screen.
/// </summary>
[CollectionDefinition]
public sealed class WebKitEngine : Engine, ICollectionFixture<WebKitEngine>
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Wait.Deadline * 4 };

    protected override async Task<ITab> StartAsync()
    {
        var executable = Require("webkit2gtk-driver", "WebKitWebDriver");
        var display = await StartScreenAsync();
        var port = FreePort();
        var driver = Own(new BrowserProcess());
        driver.Start(
            executable,
            [$"--port={port}", "--host=127.0.0.1"],
            ("DISPLAY", $":{display}"),
            ("GDK_BACKEND", "x11"),
            ("GIO_USE_PROXY_RESOLVER", "dummy"),
            ("GSETTINGS_BACKEND", "memory"),
            ("NO_AT_BRIDGE", "1"),
            ("WEBKIT_DISABLE_COMPOSITING_MODE", "1"));
        await driver.ReadyAsync(() => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(listener => listener.Port == port));

        var sessions = $"http://127.0.0.1:{port}/session";
        var session = (await PostAsync(sessions, new { capabilities = new { } })).GetProperty("sessionId");
        return new WebDriverTab(command => PostAsync($"{sessions}/{session}/{command.Path}", command.Parameters));
    }

    /// <summary>Starts Xvfb, which picks a free display and prints its number.</summary>
    private async Task<int> StartScreenAsync()
    {
        var (screen, display) = (Own(new BrowserProcess()), 0);
        screen.Start(Require("xvfb", "Xvfb"), ["-displayfd", "1", "-nolisten", "tcp", "-nolisten", "unix", "-screen", "0", "1280x900x24"]);
        await screen.ReadyAsync(() => screen.Output.Any(line => int.TryParse(line, out display)));
        return display;
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static async Task<JsonElement> PostAsync(string url, object parameters)
    {
        using var body = new StringContent(JsonSerializer.Serialize(parameters), null, "application/json");
        using var response = await Http.PostAsync(url, body);
        var value = (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("value");
        return response.IsSuccessStatusCode ? value : throw new BrowserException($"{value.GetProperty("error")}: {value.GetProperty("message")}");
    }
}
