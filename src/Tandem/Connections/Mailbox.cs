namespace Tandem.Connections;

internal interface IMailboxOwner
{
    /// <summary>Sets up the context, such as the culture, in which a turn runs.</summary>
    void BeginTurn();

    /// <summary>Must not throw.</summary>
    ValueTask HandleAsync(object message);

    /// <summary>Runs after each burst of messages. Must not throw.</summary>
    ValueTask EndTurnAsync();
}

/// <summary>Hands its owner one message at a time, in order. While idle it holds no task, timer or buffer.</summary>
internal sealed class Mailbox(IMailboxOwner owner) : IThreadPoolWorkItem
{
    /// <summary>A steady stream of messages must still let the page render, and other mailboxes run.</summary>
    private const int MessagesPerTurn = 256;

    private readonly Lock gate = new();
    private object? first;
    private Queue<object>? waiting;

    /// <summary>Goes up when a turn is left behind, by which that turn knows to do no more if it ever wakes.</summary>
    private int generation;

    public bool IsBusy { get; private set; }

    /// <summary>How many messages wait behind the one being handled.</summary>
    public int Backlog => waiting?.Count ?? 0;

    /// <summary>Adds a message, to be handled on the thread pool. Returns false if it must wait for others.</summary>
    public bool Post(object message)
    {
        var wasIdle = Add(message);
        if (wasIdle)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        return wasIdle;
    }

    /// <summary>Leaves the turn under way behind, and starts another with this message ahead of those that wait. Does nothing if no turn is under way.</summary>
    public void TakeOver(object message)
    {
        lock (gate)
        {
            if (!IsBusy || Volatile.Read(ref first) is not null)
            {
                return;
            }

            (generation, first) = (generation + 1, message);
        }

        ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
    }

    /// <summary>Forgets the waiting messages of one type.</summary>
    public void Drop<T>()
    {
        lock (gate)
        {
            waiting = waiting is null ? null : new(waiting.Where(message => message is not T));
        }
    }

    /// <summary>
    /// Adds a message without running anything, so it is safe under a lock. If this returns true the mailbox was idle, and
    /// the caller must call <see cref="Execute"/>: an event is then handled on the thread that read it.
    /// </summary>
    public bool Add(object message)
    {
        lock (gate)
        {
            if (IsBusy)
            {
                (waiting ??= new()).Enqueue(message);
                return false;
            }

            first = message;
            return IsBusy = true;
        }
    }

    public void Execute() => _ = RunTurnAsync();

    private async Task RunTurnAsync()
    {
        owner.BeginTurn();
        var (message, own) = (first, generation);
        Volatile.Write(ref first, null);
        for (var handled = 1; message is not null; handled++)
        {
            await owner.HandleAsync(message);
            message = handled < MessagesPerTurn ? Take(own) : null;
        }

        await (own == generation ? owner.EndTurnAsync() : default);
        lock (gate)
        {
            if (own != generation)
            {
                return;
            }

            if (waiting is null || !waiting.TryDequeue(out first))
            {
                waiting = null;
                IsBusy = false;
                return;
            }
        }

        ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
    }

    private object? Take(int own)
    {
        // A message that this check misses is found at the end of the turn.
        if (waiting is null)
        {
            return null;
        }

        lock (gate)
        {
            return own == generation && waiting.TryDequeue(out var message) ? message : null;
        }
    }
}
