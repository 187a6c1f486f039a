using System.Net;
using System.Net.WebSockets;

namespace Tandem.Tests.Guards;

/// <summary>Phoenix and htmx clients decide by themselves whether to come back, and how soon.</summary>
public sealed class ForeignClientTests : GuardTest
{
    const string Phoenix = "/phoenix/websocket?vsn=2.0.0";
    const string Htmx = "/htmx/lobby";

    [Theory]
    [InlineData(Phoenix)]
    [InlineData(Htmx)]
    public async Task A_sign_in_closes_the_socket_so_that_the_client_comes_back(string path)
    {
        await StartSocketsAsync();
        var browser = new Visitor(null);
        var socket = await Own(new ForeignSocket()).OpenAsync(App, path, browser);
        await Wait.UntilAsync(() => Connections.All.OnThisNode() is [_]);

        await GetAsync("/in/ada", browser.Cookies);

        await socket.ReceiveAsync();
        Assert.Equal(1012, (int?)socket.Socket.CloseStatus);
    }

    [Theory]
    [InlineData(Phoenix, "refused", HttpStatusCode.Forbidden)]
    [InlineData(Phoenix, "broken", HttpStatusCode.ServiceUnavailable)]
    [InlineData(Phoenix, "full", HttpStatusCode.ServiceUnavailable)]
    [InlineData(Htmx, "broken", HttpStatusCode.ServiceUnavailable)]
    [InlineData(Htmx, "full", HttpStatusCode.ServiceUnavailable)]
    public async Task A_client_that_would_try_again_is_refused_before_the_upgrade(string path, string why, HttpStatusCode status)
    {
        await StartSocketsAsync(options =>
        {
            options.Limits.MaxConnections = 1;
            options.OnConnect = (_, _) => why == "full" ? Task.CompletedTask : throw (why == "refused" ? new LiveException("No.") : new IOException());
        });
        _ = why == "full" ? await ConnectAsync(new Visitor(null)) : null;
        var socket = Own(new ForeignSocket());

        await Assert.ThrowsAsync<WebSocketException>(() => socket.OpenAsync(App, path, new(null)));

        Assert.Equal(status, socket.Socket.HttpStatusCode);
        Assert.Equal(why == "full" ? 1 : 0, Connections.All.OnThisNode().Count);
    }

    Task<TestApp> StartSocketsAsync(Action<TandemOptions>? options = null) => StartGuardedAsync(
        app =>
        {
            app.MapChannel<Lobby>("lobby");
            app.MapPhoenixSocket("/phoenix");
            app.MapHtmxSocket("/htmx");
        },
        options: options);
}
