using Tandem.Bounds;
using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>
/// Keeps a connection's outgoing frames until they are acknowledged, and writes them to whichever link it has.
/// A sender never waits: it either writes on its own thread, or leaves its frame to the write under way.
/// </summary>
internal sealed class Outbox(Connection connection)
{
    /// <summary>What the server and the transport have buffered by the time that a write has to wait.</summary>
    private const int BufferedBytes = 64 * 1024;

    private readonly Lock gate = new();
    private readonly ResumeLog log = new();
    private Cursor? cursor;
    private CloseReason? closing;
    private Backlog? backlog;

    [Flags]
    private enum Owed
    {
        Nothing = 0,
        Welcome = 1,
        Ping = 2,
        Ack = 4,
    }

    public Link? Link => cursor?.Link;

    public CloseReason? Closing => closing;

    /// <summary>Whether the client is away or behind, so that what can be skipped should be.</summary>
    public bool IsBacklogged => cursor is null || log.Bytes > Capacity / 4;

    /// <summary>
    /// How many more bytes may wait before the connection is closed. The heaviest frame doesn't count, so that no page is too
    /// large to send, and what follows it can wait for as long as a slow link needs.
    /// </summary>
    public long Room => Capacity - log.Bytes + log.Heaviest;

    public long Bytes => log.Bytes;

    private int Capacity => connection.Services.Limits.MaxQueuedBytes;

    /// <summary>Returns false if there is no room.</summary>
    public bool TrySend(in Frame frame)
    {
        Cursor? writer;
        lock (gate)
        {
            if (closing is not null || Room <= 0)
            {
                return closing is not null;
            }

            var wasBacklogged = IsBacklogged;
            log.Add(frame);

            // A client acknowledges lazily. Ask, rather than hold views back until the next heartbeat.
            writer = Claim(IsBacklogged && !wasBacklogged ? Owed.Ping : Owed.Nothing);
            backlog ??= log.Bytes > Backlog.Allowance ? new(connection) : null;
        }

        Pump(writer);
        backlog?.Recount();
        return true;
    }

    public void Ping() => Owe(Owed.Ping);

    public void Acknowledge() => Owe(Owed.Ack);

    /// <summary>Forgets what the client has. Returns whether that ended a backlog.</summary>
    public bool Trim(long received)
    {
        bool hasEnded;
        lock (gate)
        {
            var wasBacklogged = IsBacklogged;
            Forget(Math.Min(received, cursor?.Written ?? 0));
            hasEnded = wasBacklogged && !IsBacklogged;
        }

        backlog?.Recount();
        return hasEnded;
    }

    /// <summary>The client has the next frame up to that position, so it is slow rather than stalled.</summary>
    public void NoteProgress(long position) => backlog?.Reached(Math.Min(position, log.Heaviest));

    /// <summary>Ends the connection and lets go of its frames at once. The client is told why, unless it has stopped reading.</summary>
    public void Discard(CloseReason reason)
    {
        connection.Close(reason);
        lock (gate)
        {
            log.Acknowledge(log.Last);
            cursor?.MoveTo(log.Last, 0);
        }

        backlog?.Recount();
    }

    /// <inheritdoc cref="ResumeLog.BytesAmong"/>
    public long BytesAmong(HashSet<byte[]> counted)
    {
        lock (gate)
        {
            return log.BytesAmong(counted);
        }
    }

    public void Shrink()
    {
        lock (gate)
        {
            log.Shrink();
        }
    }

    /// <summary>Continues on a new link, after the last frame that the client has. Fails if that frame isn't one that it could have.</summary>
    public bool TryAttach(Link link, long received)
    {
        Cursor? replaced, writer;
        lock (gate)
        {
            if (closing is not null || received < log.Acknowledged || received > log.Last)
            {
                return false;
            }

            Forget(received);
            replaced = cursor;
            var (of, position) = link.Partial;
            var isInsideFrame = link.TakesParts && of == connection.Id && received < log.Last && log[received + 1].IsLarge && position < log[received + 1].Body.Length;
            cursor = new Cursor(link);
            cursor.MoveTo(received, isInsideFrame ? (int)position : 0);
            writer = Claim(Owed.Welcome);
        }

        replaced?.Link.Transport.Abort();
        Pump(writer);
        backlog?.Recount();
        return true;
    }

    /// <summary>Returns false if another link has taken over already.</summary>
    public bool Detach(Link link)
    {
        bool isCurrent;
        lock (gate)
        {
            isCurrent = cursor?.Link == link;
            cursor = isCurrent ? null : cursor;
            ForgetIfOver();
        }

        backlog?.Recount();
        return isCurrent;
    }

    /// <summary>Writes what is queued, then the reason, and closes the link. Returns false if it was closing already.</summary>
    /// <param name="reason">What the client is told.</param>
    /// <param name="refused">The link to tell, if the connection never had one.</param>
    public bool Close(CloseReason reason, Link? refused = null)
    {
        Cursor? writer;
        lock (gate)
        {
            if (closing is not null)
            {
                return false;
            }

            closing = reason;
            cursor = refused is null ? cursor : new Cursor(refused);
            writer = Claim(Owed.Nothing);
            ForgetIfOver();
        }

        Pump(writer);
        backlog?.Recount();
        return true;
    }

    private void Forget(long through)
    {
        if (through > log.Acknowledged)
        {
            backlog?.Advanced();
            log.Acknowledge(through);
        }
    }

    private void ForgetIfOver() => Forget(closing is not null && cursor is null ? log.Last : 0);

    private void Owe(Owed owed)
    {
        Cursor? writer;
        lock (gate)
        {
            writer = Claim(owed);
        }

        Pump(writer);
    }

    /// <summary>Returns the cursor if the caller is now the one to write.</summary>
    private Cursor? Claim(Owed owed)
    {
        if (cursor is null)
        {
            return null;
        }

        cursor.Owed |= owed;
        var wasWriting = cursor.IsWriting;
        cursor.IsWriting = true;
        return wasWriting ? null : cursor;
    }

    private void Pump(Cursor? writer)
    {
        if (writer is not null)
        {
            _ = PumpAsync(writer);
        }
    }

    private async Task PumpAsync(Cursor writer)
    {
        var transport = writer.Link.Transport;
        using var message = PooledBuffer.Rent();
        try
        {
            while (Fill(writer, message, out var isBinary))
            {
                connection.Services.Metrics.Sent(message.Length);
                var sending = transport.SendAsync(message.Memory, isBinary);
                using (sending.IsCompleted ? null : CountHeldUp(writer.Link, message.Length))
                {
                    await sending;
                }

                message.Length = 0;
            }

            if (writer.HasClosed)
            {
                await transport.CloseAsync(closing!);
            }
        }
        catch (Exception exception)
        {
            // The frames stay in the log, and the next link carries them.
            writer.Link.Abort(exception);
        }
    }

    /// <summary>The message has been copied on its way, into arrays that may be twice its length.</summary>
    private static Transfer CountHeldUp(Link link, int length) =>
        new Transfer(link.Services.Budgets.Outgoing, "a transport whose client was not reading", () => link.Abort()) { Owner = link.Connection }
            .Hold(BufferedBytes + (3L * length));

    /// <summary>Encodes the next message. When there is none, the caller stops being the writer.</summary>
    private bool Fill(Cursor writer, PooledBuffer message, out bool isBinary)
    {
        var codec = writer.Link.Codec;
        var state = MessageState.Open;
        bool backlogEnded;
        lock (gate)
        {
            var wasBacklogged = IsBacklogged;
            while (writer == cursor && state == MessageState.Open && message.Length < Frame.PartBytes)
            {
                var isLargeDue = !writer.Owed.HasFlag(Owed.Welcome) && writer.Written < log.Last && log[writer.Written + 1].IsLarge;

                // A client sees nothing of a message until it has all, so what is small doesn't wait for what is large.
                if (isLargeDue && message.Length > 0)
                {
                    break;
                }

                if (isLargeDue && writer.Link.TakesParts)
                {
                    WritePart(writer, message);
                }
                else if (Next(writer, out var frame))
                {
                    state = codec.Write(frame, message);
                }
                else
                {
                    break;
                }
            }

            if (!codec.CanResume)
            {
                Forget(writer.Written);
            }

            // After the close, nobody may write again.
            writer.IsWriting = message.Length > 0 || writer.HasClosed;
            backlogEnded = wasBacklogged && !IsBacklogged;
        }

        if (!codec.CanResume)
        {
            backlog?.Recount();
        }

        if (backlogEnded)
        {
            connection.WakeJoins();
        }

        isBinary = state == MessageState.Binary;
        return message.Length > 0;
    }

    private void WritePart(Cursor writer, PooledBuffer message)
    {
        var number = writer.Written + 1;
        var end = writer.Link.Codec.WritePart(log[number], number, writer.Position, message);
        var isWhole = end == log[number].Body.Length;
        writer.MoveTo(isWhole ? number : writer.Written, isWhole ? 0 : end);
    }

    private bool Next(Cursor writer, out Frame frame)
    {
        if (writer.Owed.HasFlag(Owed.Welcome))
        {
            writer.Owed &= ~Owed.Welcome;
            frame = Frame.Welcome(connection, writer.Link);
        }
        else if (writer.Written < log.Last)
        {
            frame = log[++writer.Written];
        }
        else if (writer.Owed != Owed.Nothing)
        {
            frame = new(writer.Owed.HasFlag(Owed.Ping) ? FrameKind.Ping : FrameKind.Ack, 0, connection.Inbox.Received, null, default);
            writer.Owed = Owed.Nothing;
        }
        else if (closing is not null && !writer.HasClosed)
        {
            writer.HasClosed = true;
            frame = Frame.Close(closing, connection.Inbox.Received);
        }
        else
        {
            frame = default;
            return false;
        }

        return true;
    }

    /// <summary>How far one link has got. A replaced link may still be stuck in a write, which must not hold up its successor.</summary>
    private sealed class Cursor(Link link)
    {
        public Link Link { get; } = link;

        public long Written { get; set; }

        /// <summary>How much of the next frame's body has been written.</summary>
        public int Position { get; private set; }

        public Owed Owed { get; set; }

        public bool IsWriting { get; set; }

        public bool HasClosed { get; set; }

        public void MoveTo(long written, int position) => (Written, Position) = (written, position);
    }
}
