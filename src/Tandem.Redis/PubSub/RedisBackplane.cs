using System.Collections.Concurrent;
using System.Net;

namespace Tandem.Redis;

/// <summary>
/// Carries each topic on a Redis channel. Redis delivers at most once, so the work here is to make every loss known:
/// a subscriber reports the time that it was away, and a publisher what it could not send.
/// </summary>
internal sealed class RedisBackplane : IBackplane, IBackplaneListener, IDisposable
{
    /// <summary>Anything on it is a gap in every topic. Every node listens to it.</summary>
    public static readonly TopicKey EveryTopic = new("gap", IsOwn: true);

    private const int MostUnsentTopics = 10_000;

    private readonly RedisConnection redis;
    private readonly RecentMessages recent;
    private readonly ConcurrentDictionary<TopicKey, RedisSubscription> subscriptions = new();
    private readonly ConcurrentDictionary<TopicKey, bool> unsent = new();
    private readonly RecentTopics sent = new(MostUnsentTopics);
    private readonly TopicKey echo = new($"echo:{Guid.NewGuid():N}", IsOwn: true);
    private readonly IBackplaneSubscription echoes;
    private readonly Lock gate = new();

    // Real time, whatever the app's clock: it paces the retries of a real network.
    private readonly PeriodicTimer ticks = new(TimeSpan.FromMilliseconds(500));
    private volatile bool isDisposed;

    public RedisBackplane(RedisConnection redis)
    {
        this.redis = redis;
        recent = new(redis);
        redis.Lost += OnLost;
        redis.Moved += OnMoved;
        Subscribe(EveryTopic, this);
        echoes = Subscribe(echo, new Deaf());
        _ = RepairAsync();
    }

    /// <summary>How many subscriptions wait to be live again.</summary>
    public int Interrupted => subscriptions.Count(entry => entry.Value.IsInterrupted);

    public Task<bool> PublishAsync(TopicKey topic, ReadOnlyMemory<byte> envelope)
    {
        // The gap goes ahead of the message that follows it.
        if (unsent.ContainsKey(topic))
        {
            ReportUnsent(topic);
        }

        sent.Add(topic);
        return SendAsync(topic, envelope);
    }

    /// <summary>Whether the server that this node publishes on counts it as a subscriber, which calls between nodes rest on.</summary>
    public async Task<bool> HearsItselfAsync()
    {
        await echoes.WhenLiveAsync();
        return await SendAsync(echo, Envelope.Gap);
    }

    public IBackplaneSubscription Subscribe(TopicKey topic, IBackplaneListener listener)
    {
        var subscription = new RedisSubscription(redis, recent, topic, listener);
        lock (gate)
        {
            var previous = subscriptions.GetValueOrDefault(topic);
            subscriptions[topic] = subscription;
            subscription.Start(previous, ended: () => subscriptions.TryRemove(new(topic, subscription)));
        }

        if (isDisposed)
        {
            subscription.Dispose();
        }

        return subscription;
    }

    // Each of the other subscriptions reports its own time away.
    void IBackplaneListener.Gap()
    {
    }

    void IBackplaneListener.Receive(ReadOnlyMemory<byte> envelope)
    {
        foreach (var (_, subscription) in subscriptions)
        {
            subscription.ReportGap();
        }
    }

    public void Dispose()
    {
        isDisposed = true;
        redis.Lost -= OnLost;
        redis.Moved -= OnMoved;
        ticks.Dispose();
        foreach (var (_, subscription) in subscriptions)
        {
            subscription.Dispose();
        }
    }

    private async Task<bool> SendAsync(TopicKey topic, ReadOnlyMemory<byte> envelope)
    {
        try
        {
            var channel = redis.Channel(topic);
            return 0 < await redis.RunAsync((byte[]?)channel, database =>
            {
                recent.Note(database, topic);
                return database.PublishAsync(channel, envelope, CommandFlags.DemandMaster);
            });
        }
        catch (BackplaneException)
        {
            NoteUnsent(topic);
            throw;
        }
    }

    private void NoteUnsent(TopicKey topic) => unsent[unsent.ContainsKey(topic) || unsent.Count < MostUnsentTopics ? topic : EveryTopic] = true;

    private void ReportUnsent(TopicKey topic)
    {
        if (redis.IsReachable && unsent.TryRemove(topic, out _))
        {
            _ = ReportAsync();
        }

        // A failure puts the topic back.
        async Task ReportAsync() => await ((Task)SendAsync(topic, Envelope.Gap)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task RepairAsync()
    {
        while (await ticks.WaitForNextTickAsync())
        {
            foreach (var (_, subscription) in subscriptions)
            {
                subscription.Check();
            }

            foreach (var (topic, _) in unsent)
            {
                ReportUnsent(topic);
            }

            sent.Age();
        }
    }

    private void OnLost(EndPoint? server)
    {
        foreach (var (_, subscription) in subscriptions)
        {
            subscription.Lose(server);
        }
    }

    private void OnMoved()
    {
        // The old primary took these, perhaps after their subscribers had left it.
        foreach (var topic in sent.ToList() ?? [EveryTopic])
        {
            NoteUnsent(topic);
        }

        // Also on the other shards, since what a subscriber has read from a store may have been rolled back.
        foreach (var (_, subscription) in subscriptions)
        {
            subscription.Check();
            subscription.ReportGap();
        }
    }

    private sealed class Deaf : IBackplaneListener
    {
        public void Receive(ReadOnlyMemory<byte> envelope)
        {
        }

        public void Gap()
        {
        }
    }
}
