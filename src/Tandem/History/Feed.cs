using Tandem.Buffers;
using Tandem.PubSub;

namespace Tandem.History;

/// <summary>The messages of one channel or topic, live and retained. It is an address, and holds no state.</summary>
/// <param name="Owner">The node's feeds.</param>
/// <param name="Topic">Carries the live messages. Its name is also the history's.</param>
/// <param name="Retention">Null for a channel without history.</param>
internal sealed record Feed(Feeds Owner, Topic<FeedMessage> Topic, Retention? Retention)
{
    /// <summary>The most messages that one read returns.</summary>
    public const int PageSize = 500;

    /// <summary>How much a replay reads at a time, since many may run at once.</summary>
    public const int ReplayBytes = 256 * 1024;

    /// <summary>Records a message if there is a history, and sends it to every node.</summary>
    public ValueTask PublishAsync(FeedMessage message, CancellationToken token) =>
        Retention is null ? Owner.Hub.PublishAsync(Topic, message, token) : RecordAsync(message, Retention, token);

    /// <summary>Reads a page, and says whether messages after <paramref name="after"/> are missing from its start.</summary>
    public async ValueTask<FeedPage> ReadAfterAsync(Position after, int limit, CancellationToken token, long? bytes = null)
    {
        var page = await ReadAsync(HistoryRange.After(after.Offset, limit), bytes, token);
        return page.Holds(after)
            ? page with { HasGap = page.Oldest > after.Offset + 1 }
            : await ReadAsync(HistoryRange.After(page.SharedWith(after), limit), bytes, token) with { HasGap = true };
    }

    /// <summary>Reads the page before a position, or the latest. Nothing precedes a position of another epoch.</summary>
    public async ValueTask<FeedPage> ReadBeforeAsync(Position? before, int limit, CancellationToken token, long? bytes = null)
    {
        var page = await ReadAsync(HistoryRange.Before(before?.Offset ?? long.MaxValue, limit), bytes, token);
        return before is null || before.Value.Epoch == page.Head.Epoch ? page : page with { Messages = [], HasGap = true };
    }

    /// <summary>A page ends early once it has so many bytes: by default, a 32nd of the node's memory.</summary>
    private async ValueTask<FeedPage> ReadAsync(HistoryRange range, long? bytes, CancellationToken token)
    {
        range = range with { Bytes = bytes ?? (Owner.Services.Limits.MemoryBytes / 32) };
        var slice = await Owner.Store.ReadAsync(Topic.Name, range, Retention!, token);
        return new(slice.Head, slice.Oldest, [.. slice.Messages.Select(stored => FeedMessage.Read(stored.Bytes, slice.Head with { Offset = stored.Offset }))]) { Origin = slice.Origin };
    }

    private async ValueTask RecordAsync(FeedMessage message, Retention retention, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        byte[] bytes;
        using (var buffer = PooledBuffer.Rent())
        {
            message.Write(buffer);
            bytes = buffer.ToArray();
        }

        // Once it is recorded it will be delivered, so from here on neither a cancellation nor an outage may fail it.
        var position = await Owner.Store.AppendAsync(Topic.Name, bytes, retention, CancellationToken.None);
        try
        {
            await Owner.Hub.PublishAsync(Topic, message with { Position = position }, CancellationToken.None);
        }
        catch (BackplaneException exception)
        {
            Owner.LogOutage(exception);
        }
    }
}

/// <summary>Some of a feed's retained messages, oldest first.</summary>
internal sealed record FeedPage(Position Head, long Oldest, FeedMessage[] Messages, bool HasGap = false)
{
    /// <inheritdoc cref="HistorySlice.Origin"/>
    public Position? Origin { get; init; }

    /// <summary>The position just before the page. For an empty one, the head.</summary>
    public Position Start => Messages is [var first, ..] ? Head with { Offset = first.Position.Offset - 1 } : Head;

    public bool HasOlder => Messages is [var first, ..] && first.Position.Offset > Oldest;

    public bool HasNewer => Messages is [.., var last] && last.Position.Offset < Head.Offset;

    /// <summary>How many of this history's messages a reader at a position of an earlier epoch has had.</summary>
    public long SharedWith(Position earlier) => Origin is { } origin && origin.Epoch == earlier.Epoch ? Math.Min(origin.Offset, earlier.Offset) : 0;

    /// <summary>Whether a position belongs to this history, retained or not.</summary>
    public bool Holds(Position position) => position.Epoch == Head.Epoch && position.Offset <= Head.Offset;
}
