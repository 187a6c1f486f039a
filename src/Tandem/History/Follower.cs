using Tandem.PubSub;

namespace Tandem.History;

/// <summary>
/// One receiver's place in a feed. With a history it gets each message once and in order, or hears of the gap.
/// A message is handed over on the sender's thread if it can be; if not, it and all after it wait in the owner's mailbox.
/// </summary>
internal abstract class Follower(Feed feed) : ISubscriber<FeedMessage>, IDisposable
{
    private IDisposable? subscription;

    /// <summary>
    /// How much of this follower's work is in the mailbox, its start included. Only while there is none may the sender's
    /// thread touch <see cref="position"/>.
    /// </summary>
    private int waiting = 1;

    /// <summary>Of the last message handed over. Null until the history could be read.</summary>
    private Position? position;
    private long waitingBytes;

    /// <summary>Whether the last work in the mailbox tells of a gap, which then covers further messages that are skipped.</summary>
    private volatile bool endsWithGap;
    private int recent;
    private volatile bool isDisposed;

    public Feed Feed => feed;

    protected virtual bool IsOver => isDisposed;

    /// <summary>Starts to collect messages. They wait until <see cref="StartAsync"/>.</summary>
    /// <param name="since">The position of the last message that the receiver has.</param>
    /// <param name="recent">Without one, how many past messages it wants.</param>
    public async ValueTask SubscribeAsync(string? since, int recent)
    {
        if (feed.Retention is null)
        {
            subscription = feed.Owner.Hub.Subscribe(feed.Topic, this);
        }
        else
        {
            feed.Owner.Add(feed, this);
        }

        await feed.Owner.Hub.WhenLiveOrLateAsync(feed.Topic);
        this.recent = recent;
        position = since is null ? await LocateAsync() : Position.Parse(since);
    }

    /// <summary>Hands over what the receiver lacks. Call it in the same turn of the mailbox as <see cref="SubscribeAsync"/>.</summary>
    public async ValueTask StartAsync()
    {
        try
        {
            if (feed.Retention is not null && position is { } start)
            {
                Started(start);
                await CatchUpAsync();
            }
        }
        finally
        {
            Interlocked.Decrement(ref waiting);
        }
    }

    public void Receive(FeedMessage message, object? except)
    {
        if (Volatile.Read(ref waiting) == 0 && IsNext(message) && TryDeliverNow(message))
        {
            position = message.IsRecorded ? message.Position : position;
        }
        else
        {
            Defer(message);
        }
    }

    /// <summary>Messages of a feed without history were lost.</summary>
    public void Gap() => Defer(() => GapAsync(null));

    /// <summary>The history has come this far.</summary>
    public void Reach(Position head)
    {
        if (Volatile.Read(ref waiting) > 0 || position?.Covers(head) != true)
        {
            Defer(() => position?.Covers(head) == true ? default : CatchUpAsync());
        }
    }

    public virtual void Dispose()
    {
        isDisposed = true;
        subscription?.Dispose();
        if (feed.Retention is not null)
        {
            feed.Owner.Remove(feed, this);
        }
    }

    /// <summary>Queues work in the owner's mailbox.</summary>
    protected abstract void Post(Func<ValueTask> work);

    /// <summary>Runs on the sender's thread, so it must be quick, run no app code and not throw.</summary>
    protected virtual bool TryDeliverNow(FeedMessage message) => false;

    protected abstract ValueTask DeliverAsync(FeedMessage message);

    /// <summary>Messages are missing. With a history, those after <paramref name="next"/> follow.</summary>
    protected abstract ValueTask GapAsync(Position? next);

    /// <summary>The messages after this position follow.</summary>
    protected virtual void Started(Position start)
    {
    }

    private bool IsNext(FeedMessage message) => !message.IsRecorded || (position is { } last && message.Position.Follows(last));

    // A method of its own, so that the closure is not allocated for a message that needs none.
    private void Defer(FeedMessage message)
    {
        var size = message.Body.Bytes?.Length ?? 0;
        if (Volatile.Read(ref waitingBytes) >= feed.Owner.Services.Limits.MaxQueuedBytes)
        {
            Skip(message.IsRecorded);
            return;
        }

        endsWithGap = false;
        Interlocked.Add(ref waitingBytes, size);
        Defer(() =>
        {
            Interlocked.Add(ref waitingBytes, -size);
            return IsNext(message) ? AdvanceAsync(message) : position?.Covers(message.Position) == true ? default : CatchUpAsync();
        });
    }

    /// <summary>Lets go of a message that would have to wait behind too much. The history has it, or else it is a gap.</summary>
    private void Skip(bool isRecorded)
    {
        if (isRecorded)
        {
            Defer(CatchUpAsync);
            return;
        }

        feed.Owner.Backlog.Dropped("a message for a receiver that is too far behind");
        if (!Interlocked.Exchange(ref endsWithGap, true))
        {
            Defer(() =>
            {
                endsWithGap = false;
                return GapAsync(position);
            });
        }
    }

    private void Defer(Func<ValueTask> work)
    {
        Interlocked.Increment(ref waiting);
        Post(async () =>
        {
            try
            {
                await (IsOver ? default : work());
            }
            finally
            {
                Interlocked.Decrement(ref waiting);
            }
        });
    }

    private ValueTask AdvanceAsync(FeedMessage message)
    {
        position = message.IsRecorded ? message.Position : position;
        return DeliverAsync(message);
    }

    private async ValueTask<Position?> LocateAsync() =>
        feed.Retention is not null && await TryReadAsync(feed.ReadBeforeAsync(null, 0, default)) is { } page
            ? page.Head with { Offset = Math.Max(page.Head.Offset - recent, page.Oldest - 1) }
            : null;

    private async ValueTask CatchUpAsync()
    {
        // The history was out of reach at the start, so what has been sent since is unknown.
        if (position is null && (position = await LocateAsync()) is not null)
        {
            await GapAsync(position);
        }

        while (position is { } last && !IsOver && await TryReadAsync(feed.ReadAfterAsync(last, Feed.PageSize, default, Feed.ReplayBytes)) is { } page)
        {
            if (page.HasGap)
            {
                await GapAsync(position = page.Start);
            }

            foreach (var message in page.Messages.TakeWhile(_ => !IsOver))
            {
                await AdvanceAsync(message);
            }

            if (!page.HasNewer)
            {
                return;
            }
        }
    }

    /// <summary>After an outage, the sequencer's next check makes up for the read.</summary>
    private async ValueTask<FeedPage?> TryReadAsync(ValueTask<FeedPage> read)
    {
        try
        {
            return await read;
        }
        catch (IOException exception)
        {
            feed.Owner.LogOutage(exception);
            return null;
        }
    }
}
