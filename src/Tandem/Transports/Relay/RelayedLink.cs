using System.Text.Json;
using Tandem.Bounds;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Protocols.Native;

namespace Tandem.Transports;

/// <summary>Joins a client's link on this node to a transport on another. When either ends so does the other, and the client resumes again.</summary>
internal sealed class RelayedLink(Link link, HttpTransports transports, string key) : IRelay
{
    private const int LongestWait = 20_000;

    /// <summary>After a send has failed, a last message that is on its way may still say why.</summary>
    private static readonly TimeSpan TimeForLastMessage = TimeSpan.FromSeconds(2);

    /// <summary>It acknowledges nothing, since this node keeps no count.</summary>
    private static readonly byte[] Ping = [.. "[1,0]"u8];

    private readonly TaskCompletionSource refused = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long sends;
    private volatile bool hasHeard;

    public ValueTask StartAsync(Hello hello, CancellationToken stopping)
    {
        link.Relay = this;
        _ = ReadAllAsync(stopping);
        using var frame = PooledBuffer.Rent();
        frame.WriteText(FormattableString.Invariant($$"""[0,{{NativeCodec.Version}},{"received":{{hello.Received}}"""));
        frame.WriteKey("id"u8).WriteString(hello.Id);
        frame.WriteKey("secret"u8).WriteString(hello.Secret);
        frame.WriteKey("parts"u8).WriteBoolean(hello.TakesParts);
        frame.WriteKey("partial"u8).WriteNumber(hello.Partial);
        if (hello.Params.ValueKind != JsonValueKind.Undefined)
        {
            frame.WriteKey("params"u8).WriteText(hello.Params.GetRawText());
        }

        frame.Write("}]"u8);
        return ForwardAsync(frame.Memory);
    }

    public ValueTask PingAsync() => ForwardAsync(Ping);

    public async ValueTask ForwardAsync(ReadOnlyMemory<byte> message)
    {
        hasHeard = true;
        if (!message.IsEmpty && !refused.Task.IsCompleted
            && (await transports.RouteAsync(Request(sends++, 0, message.ToArray()), CancellationToken.None)).Status == ReplyStatus.Gone)
        {
            refused.TrySetResult();
        }
    }

    /// <summary>How much of the lines makes one message of the size that the other node would have sent by itself.</summary>
    private static int LengthOfMessage(ReadOnlySpan<byte> lines)
    {
        var end = lines.Length <= Frame.PartBytes ? -1 : lines[..Frame.PartBytes].LastIndexOf((byte)'\n') is > 0 and var last ? last : lines.IndexOf((byte)'\n');
        return end < 0 ? lines.Length : end;
    }

    private TransportRequest Request(long turn, int wait, byte[]? body) => new(key, link.Caller.SessionId, link.Caller.UserId, turn, wait, body);

    private async Task ReadAllAsync(CancellationToken stopping)
    {
        using var over = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var reading = ReadAsync(over.Token);
        var ending = Task.WhenAny(reading, link.Gone);
        await Task.WhenAny(ending, refused.Task);
        await ((Task)ending).WaitAsync(TimeForLastMessage, link.Services.Time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Cancelling the read is what tells the other node that the client has gone.
        await over.CancelAsync();
        await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        link.Abort();
    }

    private async Task ReadAsync(CancellationToken over)
    {
        var (time, patience) = (link.Services.Time, link.Services.Options.HeartbeatTimeout);
        for (var turn = 0L; await transports.RouteAsync(Request(turn, LongestWait, null), over) is { Status: not ReplyStatus.Gone } reply;)
        {
            if (reply.Message is { } message)
            {
                turn++;
                await PassOnAsync(message, over);
            }
        }

        // In good order, since the last message may be the one that says why.
        await link.Transport.CloseAsync(CloseReason.Restart).AsTask().WaitAsync(patience, time, over);
        await link.Gone.WaitAsync(patience, time, over);
    }

    /// <summary>A read brings all that has piled up. It is cut again, so that a client on a slow link sees it arrive.</summary>
    private async Task PassOnAsync(ReadOnlyMemory<byte> lines, CancellationToken over)
    {
        using var held = lines.Length <= Backlog.Allowance ? null
            : new Transfer(link.Services.Budgets.Outgoing, "a transport whose client was not reading", () => link.Abort()).Hold(2L * lines.Length);
        while (!lines.IsEmpty)
        {
            var length = LengthOfMessage(lines.Span);
            var sending = link.Transport.SendAsync(lines[..length], isBinary: false).AsTask();

            // A write can wait for long behind full buffers. The client's acks show whether it is reading.
            do
            {
                hasHeard = false;
                await sending.WaitAsync(link.Services.Options.HeartbeatTimeout, link.Services.Time, over).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            while (!sending.IsCompleted && hasHeard && !over.IsCancellationRequested);

            await sending.WaitAsync(TimeSpan.Zero, over);
            lines = lines[Math.Min(length + 1, lines.Length)..];
        }
    }
}
