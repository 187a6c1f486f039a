using System.Collections.Concurrent;
using Tandem.Connections;
using Tandem.Json;

namespace Tandem.PubSub;

/// <summary>
/// This node's topics. A message reaches the subscribers here at once and as it is, and those of other nodes through the
/// backplane, if there is one. So every subscriber gets one publisher's messages in order, but two nodes may interleave
/// two publishers differently.
/// </summary>
internal sealed partial class TopicHub(
    IOptions<TandemOptions> options,
    AppJson json,
    NodeId node,
    TimeProvider time,
    HandlerScopes handlerScopes,
    ILogger<TopicHub> logger,
    IBackplane? backplane = null,
    ITopicRecorder? recorder = null) : IPubSub
{
    private readonly ConcurrentDictionary<TopicKey, object> topics = new();

    public NodeId Node => node;

    public HandlerScopes HandlerScopes => handlerScopes;

    /// <summary>Null on a single node.</summary>
    public IBackplane? Backplane => backplane;

    public ValueTask PublishAsync<T>(Topic<T> topic, T message, CancellationToken cancellationToken = default) =>
        PublishAsync(topic, message, except: null, cancellationToken);

    /// <summary>Fails with <see cref="BackplaneException"/> if other nodes can't be reached. This node's subscribers have the message even then.</summary>
    public ValueTask PublishAsync<T>(Topic<T> topic, T message, object? except, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(topic);
        cancellationToken.ThrowIfCancellationRequested();
        return topic.Codec is null && recorder?.Records(topic.Name) == true
            ? RecordAndSendAsync(recorder, topic, message, except, cancellationToken)
            : SendAsync(topic, message, except, cancellationToken);
    }

    public void PublishLocally<T>(Topic<T> topic, T message, object? except) => Find(topic)?.Deliver(message, except);

    public IDisposable Subscribe<T>(Topic<T> topic, ISubscriber<T> subscriber)
    {
        ArgumentNullException.ThrowIfNull(topic);
        while (true)
        {
            var subscribers = Typed(topic, topics.GetOrAdd(topic.Key, static (_, made) => new Subscribers<T>(made.hub, made.topic), (hub: this, topic)));
            if (subscribers.TryAdd(subscriber))
            {
                return new Subscription<T>(subscribers, subscriber);
            }

            Drop(topic.Key, subscribers);
        }
    }

    public IDisposable Subscribe<T>(Topic<T> topic, Func<T, Task> handler, Func<Task>? onGap = null)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return new ServiceSubscriber<T>(this, topic, handler, onGap, options.Value.Limits.MaxQueuedMessages, logger);
    }

    /// <summary>
    /// After subscribing, completes once what other nodes publish will arrive. During an outage it fails with
    /// <see cref="BackplaneException"/>; the subscription stands, and gets a gap when the outage ends.
    /// </summary>
    public Task WhenLiveAsync<T>(Topic<T> topic) => backplane is null ? Task.CompletedTask : Find(topic)?.WhenLiveAsync() ?? Task.CompletedTask;

    /// <summary>For a page, which must work during an outage: gives up after a second, and never fails.</summary>
    public async Task WhenLiveOrLateAsync<T>(Topic<T> topic) =>
        await WhenLiveAsync(topic).WaitAsync(TimeSpan.FromSeconds(1), time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public void Drop(TopicKey key, object subscribers) => topics.TryRemove(new(key, subscribers));

    public bool TryDecode<T>(Topic<T> topic, ReadOnlyMemory<byte> envelope, out T message)
    {
        message = default!;
        if (!Envelope.TryOpen(envelope, out var payload))
        {
            return false;
        }

        try
        {
            message = CodecOf(topic).Read(payload);
            return true;
        }
        catch (Exception exception)
        {
            LogUnreadable(logger, exception, typeof(T).Name);
            return false;
        }
    }

    private static Subscribers<T> Typed<T>(Topic<T> topic, object subscribers) => subscribers as Subscribers<T>
        ?? throw new InvalidOperationException($"The topic '{topic.Name}' is in use with messages of another type than {typeof(T).Name}. Give each type a topic of its own.");

    [LoggerMessage(LogLevel.Error, "A message from another node could not be read as {Type}. Its subscribers are told of a gap.")]
    private static partial void LogUnreadable(ILogger logger, Exception exception, string type);

    private async ValueTask RecordAndSendAsync<T>(ITopicRecorder history, Topic<T> topic, T message, object? except, CancellationToken cancellationToken)
    {
        await history.RecordAsync(topic, message, except, cancellationToken);
        await SendAsync(topic, message, except, cancellationToken);
    }

    private ValueTask SendAsync<T>(Topic<T> topic, T message, object? except, CancellationToken cancellationToken)
    {
        var local = Find(topic);

        // Sent first, since a subscriber here may publish in turn.
        var sending = backplane?.PublishAsync(topic.Key, Envelope.Seal(node, CodecOf(topic), message));
        local?.Deliver(message, except);
        return sending is null ? default : new(sending.WaitAsync(cancellationToken));
    }

    private Subscribers<T>? Find<T>(Topic<T> topic) => topics.TryGetValue(topic.Key, out var subscribers) ? Typed(topic, subscribers) : null;

    private IMessageCodec<T> CodecOf<T>(Topic<T> topic) => topic.Codec ?? new AppCodec<T>(json.Lossless);

    private sealed class Subscription<T>(Subscribers<T> subscribers, ISubscriber<T> subscriber) : IDisposable
    {
        public void Dispose() => subscribers.Remove(subscriber);
    }
}
