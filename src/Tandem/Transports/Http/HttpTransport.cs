using Tandem.Connections;

namespace Tandem.Transports;

/// <summary>
/// The server's end of server-sent events and of long polling: messages wait here until a request reads them. It repairs
/// nothing. A request that is lost, repeated or out of turn ends it, and the connection resumes on another.
/// </summary>
internal sealed class HttpTransport(LiveTransports kind, TimeProvider time) : ITransport
{
    /// <summary>Beyond this, frames stay in the outbox, whose limits then apply.</summary>
    private const int MostUnread = 64 * 1024;

    private readonly Lock gate = new();
    private List<byte>? unread;
    private TaskCompletionSource? room;

    /// <summary>Wakes the read that is waiting: true to look again, false to give up.</summary>
    private TaskCompletionSource<bool>? reader;
    private long reads;
    private long sends;
    private bool isReceiving;

    /// <summary>The client asked for its read back when none was waiting here, so that read is still on its way.</summary>
    private bool isReleased;
    private bool isClosing;
    private bool isOver;

    public LiveTransports Kind => kind;

    public RequestClaims Claims { get; set; } = null!;

    public Link Link { get; set; } = null!;

    public ValueTask SendAsync(ReadOnlyMemory<byte> message, bool isBinary)
    {
        lock (gate)
        {
            if (isOver)
            {
                return default;
            }

            // A client that reads a message whole must not wait for a long one to get what came before it, such as its welcome.
            if (unread is not null && message.Length >= MostUnread)
            {
                return SendAfterAsync(WhenRead(), message);
            }

            unread?.Add((byte)'\n');
            (unread ??= []).AddRange(message.Span);
            reader?.TrySetResult(true);
            return unread.Count < MostUnread ? default : new(WhenRead());
        }
    }

    public ValueTask CloseAsync(CloseReason reason)
    {
        bool isRead;
        lock (gate)
        {
            (isClosing, isRead) = (true, unread is null);
        }

        if (isRead)
        {
            Abort();
        }

        return default;
    }

    public void Abort()
    {
        lock (gate)
        {
            (isOver, unread) = (true, null);
            reader?.TrySetResult(true);
            room?.TrySetResult();
        }

        Link.Lost();
    }

    public async ValueTask<TransportReply> ReadAsync(long turn, TimeSpan wait, CancellationToken token)
    {
        var reply = Take(turn, wait > TimeSpan.Zero, out var woken);
        if (woken is not null)
        {
            await ((Task)woken.WaitAsync(wait, time, token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            reply = token.IsCancellationRequested ? TransportReply.Gone
                : woken.IsCompleted && !await woken ? TransportReply.Released
                : Take(turn, mayWait: false, out _);
        }

        if (reply.Status == ReplyStatus.Gone || (isClosing && unread is null))
        {
            Abort();
        }

        return reply;
    }

    /// <summary>Passes on the client's frames, each as a message of its own, so that batching them never breaks the size limit.</summary>
    public async ValueTask<TransportReply> ReceiveAsync(long turn, ReadOnlyMemory<byte> frames)
    {
        bool isInTurn;
        lock (gate)
        {
            // A page that is closing drops its read while its goodbye is on the way.
            isInTurn = (!isOver || Link.Connection is not null) && !isReceiving && turn == sends++;
            isReceiving = true;
            if (frames.IsEmpty)
            {
                isReleased = reader?.TrySetResult(false) != true;
            }
        }

        if (!isInTurn)
        {
            Abort();
            return TransportReply.Gone;
        }

        var limit = Link.Services.Limits.MaxMessageBytes;
        while (!frames.IsEmpty)
        {
            var length = frames.Span.IndexOf((byte)'\n') is >= 0 and var end ? end : frames.Length;
            if (length > limit)
            {
                Link.Close(CloseReason.TooLarge(limit));
                break;
            }

            await Link.ReceiveAsync(frames[..length], isBinary: false);
            frames = frames[Math.Min(length + 1, frames.Length)..];
        }

        Volatile.Write(ref isReceiving, false);
        return isOver && !isClosing ? TransportReply.Gone : TransportReply.Done;
    }

    private Task WhenRead() => (room = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;

    private async ValueTask SendAfterAsync(Task read, ReadOnlyMemory<byte> message)
    {
        await read;
        await SendAsync(message, isBinary: false);
    }

    private TransportReply Take(long turn, bool mayWait, out Task<bool>? woken)
    {
        lock (gate)
        {
            woken = null;
            if (isOver || turn != reads)
            {
                return TransportReply.Gone;
            }

            if (unread is { } message)
            {
                (unread, reads) = (null, reads + 1);
                room?.TrySetResult();
                return new(ReplyStatus.Done, [.. message]);
            }

            if (mayWait && isReleased)
            {
                isReleased = false;
                return TransportReply.Released;
            }

            if (mayWait)
            {
                reader?.TrySetResult(false);
                woken = (reader = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            return TransportReply.Done;
        }
    }
}
