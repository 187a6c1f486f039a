using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;
using Tandem.Connections;
using Tandem.PubSub;

namespace Tandem.Sessions;

/// <summary>Keeps sessions alive while they have connections, and cancels the tokens of those that have ended.</summary>
internal sealed partial class SessionLifetimes : IConnectionObserver, IDisposable
{
    private readonly ConcurrentDictionary<string, Watch> watches = new();
    private readonly ConnectionServices core;
    private readonly ISessionStore store;
    private readonly TopicHub topics;
    private readonly GroupIndex groups;
    private readonly ITimer sweeper;
    private readonly CancellationToken stopped;
    private volatile bool isDisposed;

    public SessionLifetimes(ConnectionServices core, ISessionStore store, TopicHub topics, GroupIndex groups, IHostApplicationLifetime app)
    {
        (this.core, this.store, this.topics, this.groups, stopped) = (core, store, topics, groups, app.ApplicationStopped);
        var period = TimeSpan.FromMilliseconds(Math.Clamp(Lifetime.TotalMilliseconds / 8, 10, TimeSpan.MillisecondsPerDay));
        sweeper = core.StartTimer(state => _ = SweepAsync(), null, period, period);
    }

    private TimeSpan Lifetime => core.Options.SessionTimeout;

    public CancellationToken EndOf(string id)
    {
        lock (watches)
        {
            var watch = watches.GetOrAdd(id, _ => new(this, id));
            watch.UsedAt = core.Time.GetTimestamp();
            return watch.Token;
        }
    }

    public ValueTask OpenedAsync(Connection connection) => Touch(connection);

    public ValueTask ClosedAsync(Connection connection) => Touch(connection);

    public void Dispose()
    {
        isDisposed = true;
        sweeper.Dispose();
    }

    [LoggerMessage(LogLevel.Warning, "The session store failed, so a session may expire early or late.")]
    private static partial void LogFailed(ILogger logger, Exception exception);

    /// <summary>A connection doesn't wait for the store.</summary>
    private ValueTask Touch(Connection connection)
    {
        if (connection.Caller is { IsSessionNew: false, SessionId: { } id })
        {
            _ = TryTouchAsync(id);
        }

        return default;
    }

    private async Task<bool> TryTouchAsync(string id)
    {
        try
        {
            watches.GetValueOrDefault(id)?.UsedAt = core.Time.GetTimestamp();
            await store.TouchAsync(id, Lifetime);
            return true;
        }
        catch (ObjectDisposedException) when (isDisposed || stopped.IsCancellationRequested)
        {
            // The app has stopped, just after a connection closed.
            return false;
        }
        catch (Exception exception)
        {
            LogFailed(core.Logger, exception);
            return false;
        }
    }

    private async Task SweepAsync()
    {
        foreach (var id in groups.SessionIds())
        {
            if (!await TryTouchAsync(id))
            {
                return;
            }
        }

        try
        {
            foreach (var (id, watch) in watches)
            {
                // A session that still has values has been used elsewhere.
                if (core.Time.GetElapsedTime(watch.UsedAt) >= Lifetime && (await store.KeysAsync(id)).Count == 0)
                {
                    watch.End();
                }
            }
        }
        catch (Exception exception)
        {
            LogFailed(core.Logger, exception);
        }
    }

#pragma warning disable CA1001 // The token source has no timer or wait handle, and its token outlives the watch.
    private sealed class Watch : ISubscriber<GroupOrder>
#pragma warning restore CA1001
    {
        private readonly CancellationTokenSource ended = new();
        private readonly SessionLifetimes owner;
        private readonly string id;
        private readonly IDisposable subscription;

        public Watch(SessionLifetimes owner, string id)
        {
            (this.owner, this.id, UsedAt) = (owner, id, owner.core.Time.GetTimestamp());
            subscription = owner.topics.Subscribe(SessionTopics.Orders(GroupKey.Session(id)), this);
        }

        public long UsedAt { get; set; }

        public CancellationToken Token => ended.Token;

        public void Receive(GroupOrder message, object? except)
        {
            if (message.Kind == OrderKind.EndSession)
            {
                End();
            }
        }

        public void End()
        {
            // The lock waits for a constructor that has subscribed but not yet returned.
            lock (owner.watches)
            {
                owner.watches.TryRemove(new(id, this));
            }

            subscription.Dispose();
            _ = ended.CancelAsync();
        }
    }
}
