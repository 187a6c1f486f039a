using Tandem.Connections;
using Tandem.PubSub;

namespace Tandem.History;

/// <summary>
/// Puts a feed's live messages into the history's order, and fetches those that did not come. Each follower could do that
/// by itself, and does after a gap; this saves all but one of a node's followers the read.
/// </summary>
internal sealed class Sequencer : ISubscriber<FeedMessage>, IMailboxOwner, IDisposable
{
    /// <summary>Finds a last message whose sender died between recording and announcing it, and keeps an idle history alive.</summary>
    public static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(30);

    private static readonly object Check = new();

    private readonly Feed feed;
    private readonly Mailbox mailbox;
    private readonly IDisposable subscription;
    private readonly ITimer timer;
    private Position? position;
    private long waitingBytes;
    private volatile bool hasDropped;

    public Sequencer(Feed feed)
    {
        this.feed = feed;
        mailbox = new(this);
        timer = feed.Owner.Services.StartTimer(_ => Gap(), null, CheckInterval, CheckInterval);
        subscription = feed.Owner.Hub.Subscribe(feed.Topic, this);
    }

    public Audience<Follower> Followers { get; } = new();

    public void Receive(FeedMessage message, object? except)
    {
        var limits = feed.Owner.Services.Limits;
        if (mailbox.Backlog >= limits.MaxQueuedMessages || (message.IsRecorded && Volatile.Read(ref waitingBytes) >= limits.MaxQueuedBytes))
        {
            hasDropped = true;
            return;
        }

        Interlocked.Add(ref waitingBytes, message.Body.Bytes?.Length ?? 0);
        if (mailbox.Add(message))
        {
            mailbox.Execute();
        }
    }

    public void Gap() => mailbox.Post(Check);

    public void Dispose()
    {
        timer.Dispose();
        subscription.Dispose();
    }

    void IMailboxOwner.BeginTurn()
    {
    }

    ValueTask IMailboxOwner.HandleAsync(object message)
    {
        if (message is not FeedMessage live)
        {
            return CatchUpAsync();
        }

        Interlocked.Add(ref waitingBytes, -(live.Body.Bytes?.Length ?? 0));
        if (!live.IsRecorded || position is not { } last || live.Position.Follows(last))
        {
            Deliver(live);
            return default;
        }

        return last.Covers(live.Position) ? default : CatchUpAsync();
    }

    ValueTask IMailboxOwner.EndTurnAsync() => Interlocked.Exchange(ref hasDropped, false) ? CatchUpAsync() : default;

    private void Deliver(FeedMessage message)
    {
        position = message.IsRecorded ? message.Position : position;
        foreach (var follower in Followers.Snapshot)
        {
            follower.Receive(message, null);
        }
    }

    private async ValueTask CatchUpAsync()
    {
        try
        {
            FeedPage page;
            do
            {
                page = await (position is { } last ? feed.ReadAfterAsync(last, Feed.PageSize, default, Feed.ReplayBytes) : feed.ReadBeforeAsync(null, 0, default));
                Array.ForEach(page.HasGap ? [] : page.Messages, Deliver);
            }
            while (page is { HasNewer: true, HasGap: false });

            position = page.Head;
            Array.ForEach(Followers.Snapshot, follower => follower.Reach(page.Head));
        }
        catch (Exception exception)
        {
            feed.Owner.LogOutage(exception);
        }
    }
}
