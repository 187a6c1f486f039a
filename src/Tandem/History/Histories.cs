using System.Text.Json;
using Tandem.Channels;
using Tandem.Json;
using Tandem.PubSub;

namespace Tandem.History;

/// <summary>Records the app's topics, and reads histories in the app's types.</summary>
internal sealed class Histories(Feeds feeds, AppJson json) : IHistory, ITopicRecorder
{
    public Feeds Feeds => feeds;

    public bool Records(string topic) => feeds.RetentionOf(topic) is not null;

    public ValueTask RecordAsync<T>(Topic<T> topic, T message, object? except, CancellationToken token)
    {
        var (bytes, names) = StoredJson.Of(message, json.Lossless);
        return feeds.OfTopic(topic.Name).PublishAsync(new("", new(bytes.ToArray()), feeds.Services.Time.GetUtcNow(), TopicFollower.KeyOf(except)) { Names = names }, token);
    }

    public ValueTask<HistoryPage<T>> ReadAsync<T>(Topic<T> topic, int limit = 50, string? before = null, string? after = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(topic);
        return ReadAsync(feeds.OfTopic(topic.Name), limit, before, after, EntryOf<T>, cancellationToken);
    }

    public ValueTask<HistoryPage<T>> ReadChannelAsync<T>(string channel, int limit = 50, string? before = null, string? after = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(channel);
        var feed = Feeds.WithHistory(feeds.OfChannel(channel), channel);
        return ReadAsync(feed, limit, before, after, BroadcastOf<T>, cancellationToken);
    }

    /// <summary>A topic's message, decoded once for all followers on this node. Null if it no longer fits the type.</summary>
    public HistoryEntry<T>? EntryOf<T>(FeedMessage message) =>
        message.Shared as HistoryEntry<T> ?? (HistoryEntry<T>?)(message.Shared = Decode<T, JsonException>(message, json.Lossless));

    /// <summary>A channel's payloads may be of several types, so JSON of a wholly other kind is the caller's mistake, and throws.</summary>
    private HistoryEntry<T>? BroadcastOf<T>(FeedMessage message) => message.Body is { Bytes: not null, IsBinary: false, IsMarkup: false }
        ? Decode<T, MisfitException>(message, json.Options)
        : Entry(message, json.Decode<T>(message.Body));

    private HistoryEntry<T>? Decode<T, TMisfit>(FeedMessage message, JsonSerializerOptions options)
        where TMisfit : JsonException
    {
        try
        {
            return Entry(message, new StoredJson(message.Body.Bytes, message.Names).Read<T>(options));
        }
        catch (TMisfit exception)
        {
            json.ReportMisfit<T>("in a history", "It is left out, and its readers are told of a gap.", exception);
            return null;
        }
    }

    private static HistoryEntry<T> Entry<T>(FeedMessage message, T value) => new(message.Position.ToString(), message.Time, message.Name, value);

    private static async ValueTask<HistoryPage<T>> ReadAsync<T>(
        Feed feed, int limit, string? before, string? after, Func<FeedMessage, HistoryEntry<T>?> decode, CancellationToken token)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(limit);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(limit, Feed.PageSize);
        var page = await ((before, after) switch
        {
            (_, null) => feed.ReadBeforeAsync(before is null ? null : Position.Parse(before), limit, token),
            (null, _) => feed.ReadAfterAsync(Position.Parse(after), limit, token),
            _ => throw new ArgumentException("A page is read either before or after a position, so give only one of them.", nameof(after)),
        });
        HistoryEntry<T>[] entries = [.. page.Messages.Select(decode).OfType<HistoryEntry<T>>()];
        var hasMore = after is null ? page.HasOlder : page.HasNewer;
        if (entries.Length == 0 && hasMore)
        {
            // A page without entries would give its reader no position to go on from.
            var (older, newer) = after is null ? (page.Messages[0].Position.ToString(), null) : ((string?)null, page.Messages[^1].Position.ToString());
            return await ReadAsync(feed, limit, older, newer, decode, token) with { HasGap = true };
        }

        return new(entries, hasMore, page.HasGap || entries.Length < page.Messages.Length);
    }
}
