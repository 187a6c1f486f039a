using System.Net.WebSockets;
using Tandem.Bounds;
using Tandem.Buffers;
using Tandem.Connections;

namespace Tandem.Transports;

internal sealed class WebSocketTransport : ITransport
{
    /// <summary>Holds most events whole, so that one read suffices and an idle socket pins no pooled buffer.</summary>
    private const int SmallMessage = 256;

    /// <summary>The socket and the server each copy all of a write, and keep it for as long as the client doesn't read.</summary>
    private const int Fragment = 32 * 1024;

    /// <summary>"Service restart": every client that Tandem serves reconnects after it, and none after a normal closure.</summary>
    private const WebSocketCloseStatus ComeBack = (WebSocketCloseStatus)1012;

    /// <summary>Set at the upgrade. A client that says no hello is judged before that, and nothing is sent until it has been.</summary>
    private WebSocket socket = null!;

    public void Start(WebSocket accepted) => socket = accepted;

    public ValueTask SendAsync(ReadOnlyMemory<byte> message, bool isBinary)
    {
        var type = isBinary ? WebSocketMessageType.Binary : WebSocketMessageType.Text;
        return message.Length <= Fragment ? socket.SendAsync(message, type, endOfMessage: true, CancellationToken.None) : SendLargeAsync(message, type);
    }

    /// <summary>Tandem's own client reloads its page for a new session, and all others just come back with it.</summary>
    public ValueTask CloseAsync(CloseReason reason) =>
        new(socket.CloseOutputAsync(reason.Reconnect || reason.Code == CloseReason.Renewed.Code ? ComeBack : WebSocketCloseStatus.NormalClosure, reason.Code, CancellationToken.None));

    public void Abort() => socket?.Abort();

    /// <summary>Passes messages to the link until the socket ends.</summary>
    public async Task RunAsync(Link link)
    {
        var small = new byte[SmallMessage];
        try
        {
            while (await socket.ReceiveAsync(small.AsMemory(), CancellationToken.None) is { MessageType: not WebSocketMessageType.Close } part)
            {
                var isBinary = part.MessageType == WebSocketMessageType.Binary;
                await (part.EndOfMessage && part.Count <= link.Services.Limits.MaxMessageBytes
                    ? link.ReceiveAsync(small.AsMemory(0, part.Count), isBinary)
                    : ReceiveLargeAsync(link, small, part));
            }

            link.Lost();
            if (socket.State == WebSocketState.CloseReceived)
            {
                await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, CancellationToken.None);
            }
        }
        catch (Exception exception) when (exception is WebSocketException or OperationCanceledException or IOException or ObjectDisposedException)
        {
            // That is how a lost network looks. The connection waits to be resumed.
        }
        finally
        {
            link.Lost();
        }
    }

    private async ValueTask SendLargeAsync(ReadOnlyMemory<byte> message, WebSocketMessageType type)
    {
        for (; !message.IsEmpty; message = message[Math.Min(Fragment, message.Length)..])
        {
            await socket.SendAsync(message[..Math.Min(Fragment, message.Length)], type, endOfMessage: message.Length <= Fragment, CancellationToken.None);
        }
    }

    private async ValueTask ReceiveLargeAsync(Link link, byte[] start, ValueWebSocketReceiveResult part)
    {
        var limit = link.Services.Limits.MaxMessageBytes;
        var isBinary = part.MessageType == WebSocketMessageType.Binary;
        using var message = PooledBuffer.Rent();
        message.Write(start.AsSpan(0, part.Count));
        Transfer? arrival = null;
        try
        {
            while (!part.EndOfMessage && message.Length <= limit)
            {
                var space = message.GetMemory(SmallMessage);
                var held = message.Length + space.Length;
                if (held > EventQueue.Allowance && !(arrival ??= link.BeginArrival()).TryHold(held))
                {
                    link.Reject();
                    return;
                }

                part = await socket.ReceiveAsync(space, CancellationToken.None);
                message.Advance(part.Count);
                await (part.EndOfMessage ? default : link.ProgressAsync());
            }

            await FinishAsync(link, message, part.MessageType, isBinary);
        }
        finally
        {
            arrival?.Dispose();
        }
    }

    private static async ValueTask FinishAsync(Link link, PooledBuffer message, WebSocketMessageType last, bool isBinary)
    {
        var limit = link.Services.Limits.MaxMessageBytes;
        if (message.Length > limit)
        {
            link.Close(CloseReason.TooLarge(limit));
        }
        else if (last != WebSocketMessageType.Close)
        {
            await link.ReceiveAsync(message.Memory, isBinary);
        }
    }
}
