using System.Net.WebSockets;
using System.Text;

namespace Tandem.Tests.Guards;

/// <summary>The socket of a Phoenix or htmx client.</summary>
internal sealed class ForeignSocket : IAsyncDisposable
{
    public ClientWebSocket Socket { get; } = new() { Options = { CollectHttpResponseDetails = true } };

    public async Task<ForeignSocket> OpenAsync(TestApp app, string path, Visitor visitor)
    {
        Socket.Options.Cookies = visitor.Cookies;
        foreach (var (name, value) in visitor.Headers)
        {
            Socket.Options.SetRequestHeader(name, value);
        }

        await Socket.ConnectAsync(new UriBuilder(app.At(path)) { Scheme = "ws" }.Uri, default).WaitAsync(Wait.Deadline);
        return this;
    }

    /// <summary>Returns the next message, or nothing if the server closes the socket instead.</summary>
    public async Task<string> ReceiveAsync()
    {
        var buffer = new byte[4096];
        var part = await Socket.ReceiveAsync(buffer, default).WaitAsync(Wait.Deadline);
        return Encoding.UTF8.GetString(buffer, 0, part.Count);
    }

    public async Task<string> AskAsync(string message)
    {
        await Socket.SendAsync(Encoding.UTF8.GetBytes(message), WebSocketMessageType.Text, true, default);
        return await ReceiveAsync();
    }

    public ValueTask DisposeAsync()
    {
        Socket.Abort();
        Socket.Dispose();
        return default;
    }
}
