using System.Text.Json;
using Tandem.Connections;
using Tandem.Events;
using Tandem.History;
using Tandem.Json;
using Tandem.Patterns;

namespace Tandem.Channels;

/// <summary>A mapped channel class, and how to construct it.</summary>
internal sealed record ChannelType(Type Class, ObjectFactory Create);

/// <summary>Makes channel members, and holds what they all need behind one reference.</summary>
internal sealed record ChannelServices(
    ConnectionServices Core, IServiceProvider Provider, PatternMap<ChannelType> Types, Feeds Feeds, AppJson Json, EventDispatcher Events) : IJoinFactory, IChannels
{
    public const string JoinKind = "channel";

    public Occupancies Occupancies { get; } = new();

    public string Kind => JoinKind;

    public Join Create(Connection connection, JsonElement payload) => new ChannelMember(this, connection.Caller, ChannelRequest.NameIn(payload));

    public ValueTask BroadcastAsync<T>(string channel, string name, T payload, BroadcastOptions options = default, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(channel);
        return BroadcastAsync(Feeds.OfChannel(channel), name, payload, options, sender: null, cancellationToken);
    }

    public ValueTask BroadcastAsync<T>(Feed feed, string name, T payload, BroadcastOptions options, string? sender, CancellationToken token)
    {
        var except = options.HasFlag(BroadcastOptions.ExceptSender) ? sender : null;
        var body = Json.Encode(payload);
        var outlivesNode = feed.Retention is not null || Feeds.Hub.Backplane is not null;
        var message = new FeedMessage(Payloads.EventName(name), body, Core.Time.GetUtcNow(), except)
        {
            Names = outlivesNode && body is { Bytes: not null, IsBinary: false, IsMarkup: false } ? StoredJson.NamesIn(body.Bytes, payload, Json.Options) : null,
        };
        if (options.HasFlag(BroadcastOptions.ThisNodeOnly))
        {
            Feeds.Hub.PublishLocally(feed.Topic, message, except: null);
            return default;
        }

        return options.HasFlag(BroadcastOptions.SkipHistory) ? Feeds.Hub.PublishAsync(feed.Topic, message, token) : feed.PublishAsync(message, token);
    }
}
