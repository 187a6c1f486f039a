using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Tandem.Browser.Tests.Engines;

/// <summary>Firefox's own way to take WebDriver commands, which needs no driver program: <c>length:json</c> over TCP.</summary>
internal sealed class Marionette : IAsyncDisposable
{
    private const int Command = 0;

    private readonly TcpClient client = new() { NoDelay = true };
    private int lastId;

    public async Task ConnectAsync(int port)
    {
        await client.ConnectAsync(IPAddress.Loopback, port);

        // It greets first.
        await ReadAsync();
    }

    public async Task<JsonElement> SendAsync(string name, object parameters)
    {
        var message = JsonSerializer.SerializeToUtf8Bytes<object[]>([Command, ++lastId, $"WebDriver:{name}", parameters]);
        await client.GetStream().WriteAsync((byte[])[.. Encoding.ASCII.GetBytes($"{message.Length}:"), .. message]);

        var response = await ReadAsync();
        var (id, error, result) = (response[1].GetInt32(), response[2], response[3]);
        Assert.Equal(lastId, id);
        return error.ValueKind != JsonValueKind.Null ? throw new BrowserException($"{name}: {error.GetProperty("message")}")
            : result.TryGetProperty("value", out var value) ? value
            : result;
    }

    public ValueTask DisposeAsync()
    {
        client.Dispose();
        return default;
    }

    private async Task<JsonElement> ReadAsync()
    {
        // Longer than the browser's own limit for a script, whose error says more.
        using var deadline = new CancellationTokenSource(Wait.Deadline * 4);
        var (length, next) = (0, new byte[1]);
        while (true)
        {
            await client.GetStream().ReadExactlyAsync(next, deadline.Token);
            if (next[0] == ':')
            {
                break;
            }

            length = (length * 10) + (next[0] - '0');
        }

        var message = new byte[length];
        await client.GetStream().ReadExactlyAsync(message, deadline.Token);
        return JsonSerializer.Deserialize<JsonElement>(message);
    }
}
