using System.Diagnostics;
using System.Net;
using System.Threading.Channels;

namespace Tandem.Redis;

/// <summary>
/// This node's subscription to one channel. The multiplexer would restore it without a word, so after a loss it
/// subscribes anew: the answer to that is the moment from which nothing is missed, and at which it reports the gap.
/// </summary>
internal sealed class RedisSubscription(RedisConnection redis, RecentMessages recent, TopicKey topic, IBackplaneListener listener) : IBackplaneSubscription
{
    private readonly Lock gate = new();
    private readonly long asked = Stopwatch.GetTimestamp();
    private readonly TaskCompletionSource firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task running = Task.CompletedTask;
    private RedisChannel channel;

    /// <summary>Where it was live before its last loss.</summary>
    private volatile FormerServer? former;

    /// <summary>Ends the present attempt.</summary>
    private CancellationTokenSource? attempt;

    /// <summary>Starts the next attempt.</summary>
    private TaskCompletionSource? retry;

    /// <summary>Where the subscription is live, if it is.</summary>
    private volatile EndPoint? server;
    private bool isDisposed;

    public bool IsInterrupted => firstAttempt.Task.IsCompleted && server is null && !isDisposed;

    /// <param name="previous">The topic's last subscription, whose unsubscribing would undo this one.</param>
    /// <param name="ended">Runs once Redis has been told of the end.</param>
    public void Start(RedisSubscription? previous, Action ended)
    {
        // It serves all of the topic's subscribers, so it must not run in the context of the first one's request.
        using (ExecutionContext.SuppressFlow())
        {
            running = RunAsync(previous?.running, ended);
        }
    }

    public async Task WhenLiveAsync()
    {
        await firstAttempt.Task;
        if (IsInterrupted)
        {
            throw RedisConnection.Away();
        }
    }

    /// <summary>One that is interrupted reports its gap when it is live again.</summary>
    public void ReportGap()
    {
        if (!IsInterrupted)
        {
            listener.Gap();
        }
    }

    /// <summary>The connection to a server has failed.</summary>
    public void Lose(EndPoint? failed)
    {
        lock (gate)
        {
            if (server is null || failed is null || server.Equals(failed))
            {
                server = null;
                _ = attempt?.CancelAsync();
            }
        }
    }

    /// <summary>Tries again if it is time to, and notices a channel that has moved, as after a failover or a resharding.</summary>
    public void Check()
    {
        if (server is { } known && (redis.Layout.IsDemoted(known) || former?.NeedsClearing == true || !known.Equals(redis.Multiplexer.GetSubscriber().SubscribedEndpoint(channel))))
        {
            Lose(known);
        }
        else if (redis.IsReachable)
        {
            retry?.TrySetResult();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            retry?.TrySetResult();
            _ = attempt?.CancelAsync();
        }
    }

    private async Task RunAsync(Task? previous, Action ended)
    {
        await (previous ?? Task.CompletedTask);
        while (BeginAttempt() is { } lost)
        {
            await ListenAsync(lost);
            await PauseAsync();
        }

        firstAttempt.TrySetResult();
        ended();
    }

    private CancellationToken? BeginAttempt()
    {
        lock (gate)
        {
            return isDisposed ? null : (attempt = new()).Token;
        }
    }

    private Task PauseAsync()
    {
        lock (gate)
        {
            return isDisposed ? Task.CompletedTask : (retry = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    private async Task ListenAsync(CancellationToken lost)
    {
        var subscriber = redis.Multiplexer.GetSubscriber();
        ChannelMessageQueue? messages = null;
        EndPoint? live = null;
        try
        {
            channel = redis.Channel(topic);
            await (former?.ClearAsync(channel) ?? Task.CompletedTask);
            messages = await redis.SubscribeAsync(subscriber, channel);
            var at = subscriber.SubscribedEndpoint(channel) is { } found && !redis.Layout.IsDemoted(found) ? found : throw RedisConnection.Away();
            var hasMissed = firstAttempt.Task.IsCompleted || await recent.AnySinceAsync(topic, asked);
            lock (gate)
            {
                lost.ThrowIfCancellationRequested();
                server = live = at;
            }

            former?.NoteSuccessor();

            if (hasMissed)
            {
                listener.Gap();
            }

            firstAttempt.TrySetResult();
            while (true)
            {
                listener.Receive((await messages.ReadAsync(lost)).Message);
            }
        }
        catch (Exception exception) when (exception is BackplaneException or OperationCanceledException or ChannelClosedException)
        {
            server = null;
            former = live is null || former?.IsWatched == true ? former : new(redis, subscriber, live);
            firstAttempt.TrySetResult();
        }

        // Also after a failure, which leaves the subscription registered with the multiplexer.
        try
        {
            // Without this flag, the subscription's demand for a primary would also apply to its end.
            const CommandFlags EvenOnAReplica = CommandFlags.PreferReplica;
            var ending = messages?.UnsubscribeAsync(EvenOnAReplica) ?? (channel.IsNullOrEmpty ? Task.CompletedTask : subscriber.UnsubscribeAsync(channel, null, EvenOnAReplica));

            // A server that hangs must not keep it from the one that has taken its place.
            await ending.WaitAsync(RoleSurvey.Patience, CancellationToken.None);
        }
        catch (Exception)
        {
            // The connection that held it is gone, which the multiplexer reports with exceptions of many types.
        }
    }
}
