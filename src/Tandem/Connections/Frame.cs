using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>What a server sends. The values are the native protocol's; from <see cref="Reply"/> on, frames are numbered.</summary>
internal enum FrameKind : byte
{
    Welcome = 0,
    Ping = 1,
    Ack = 2,
    Close = 3,
    Reply = 4,
    Failure = 5,
    Push = 6,
    End = 7,
    Call = 8,
    CancelCall = 9,
}

/// <summary>An outgoing frame, before a codec has given it its form.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Join">The join that it belongs to.</param>
/// <param name="Number">The event that it answers, the call's id, or for a ping or ack the count of frames received.</param>
/// <param name="Name">The name of a push or call, or the code of a failure, end or close.</param>
/// <param name="Body">Shared with other connections, for a broadcast.</param>
internal readonly record struct Frame(FrameKind Kind, int Join, long Number, string? Name, Body Body)
{
    /// <summary>
    /// About the most that goes into one message, since a browser shows nothing of a WebSocket's message until it has all.
    /// A frame with a longer body is large.
    /// </summary>
    public const int PartBytes = 8 * 1024;

    /// <summary>Roughly the memory that the frame holds while it waits.</summary>
    public int Weight => Body.Length + 64;

    public bool IsLarge => Body.Length > PartBytes;

    public static Frame Fail(int join, long seq, Failure failure)
    {
        using var body = Begin(failure.Code, failure.Message, failure.Detail);
        return new(FrameKind.Failure, join, seq, failure.Code, Finish(body));
    }

    public static Frame End(int join, JoinEnd end)
    {
        using var body = Begin(end.Code, end.Message);
        body.WriteKey("rejoin"u8).WriteBoolean(end.Rejoin);
        return new(FrameKind.End, join, 0, end.Code, Finish(body));
    }

    public static Frame Close(CloseReason reason, long received)
    {
        using var body = Begin(reason.Code, reason.Message);
        body.WriteKey("received"u8).WriteNumber(received);
        body.WriteKey("reconnect"u8).WriteBoolean(reason.Reconnect);
        return new(FrameKind.Close, 0, 0, reason.Code, Finish(body));
    }

    public static Frame Welcome(Connection connection, Link link)
    {
        var (options, received) = (connection.Services.Options, connection.Inbox.Received);
        using var body = PooledBuffer.Rent();
        body.Write((byte)'{');
        body.WriteKey("id"u8).WriteString(connection.Id);
        body.WriteKey("secret"u8).WriteString(connection.Secret);
        body.WriteKey("received"u8).WriteNumber(received);
        body.WriteKey("timeout"u8).WriteNumber((long)options.HeartbeatTimeout.TotalMilliseconds);
        body.WriteKey("max"u8).WriteNumber(options.Limits.MaxMessageBytes);
        if (link.TakesParts)
        {
            body.WriteKey("parts"u8).WriteBoolean(true);
            if (connection.Inbox.PositionIn(received + 1) is > 0 and var partial)
            {
                body.WriteKey("partial"u8).WriteNumber(partial);
            }
        }

        return new(FrameKind.Welcome, 0, 0, null, Finish(body));
    }

    /// <summary>Writes the properties of a failure into the object that <paramref name="body"/> has open.</summary>
    public static void WriteFailure(PooledBuffer body, string code, string message, string? detail)
    {
        body.WriteKey("code"u8).WriteString(code);
        body.WriteKey("message"u8).WriteString(message);
        if (detail is not null)
        {
            body.WriteKey("detail"u8).WriteString(detail);
        }
    }

    private static PooledBuffer Begin(string code, string message, string? detail = null)
    {
        var body = PooledBuffer.Rent();
        body.Write((byte)'{');
        WriteFailure(body, code, message, detail);
        return body;
    }

    private static Body Finish(PooledBuffer body)
    {
        body.Write((byte)'}');
        return new(body.ToArray());
    }
}
