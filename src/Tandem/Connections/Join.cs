using System.Globalization;
using System.Text.Json;
using Tandem.Diagnostics;

namespace Tandem.Connections;

/// <summary>Makes the joins of one kind. The kind "" is join 0, which is made when its first event arrives and is never opened.</summary>
internal interface IJoinFactory
{
    string Kind { get; }

    /// <summary>Runs under the connection's lock, so it must not run app code or throw. The work belongs in <see cref="Join.OpenAsync"/>.</summary>
    Join Create(Connection connection, JsonElement payload);
}

/// <summary>A client's request to join, which must get one reply or be refused.</summary>
internal sealed record JoinRequest(long Seq, JsonElement Payload);

/// <summary>A view, channel member or shared object on a connection. All that it does runs in its mailbox.</summary>
#pragma warning disable CA1001 // The token source has no timer or wait handle, and its token outlives the join.
internal abstract partial class Join : IMailboxOwner
#pragma warning restore CA1001
{
    /// <summary>With so many messages waiting, a join is behind, and not merely busy.</summary>
    private const int Behind = 16;

    private readonly CancellationTokenSource ended = new();
    private JoinDeadline? deadline;

    /// <summary>The event being handled, if it counts against a bound.</summary>
    private IncomingEvent? counted;
    private long weight;
    private int stopping;

    /// <summary>How often the user has been in doubt, and up to which of those times they have been judged again.</summary>
    private int doubts;
    private volatile int settledDoubts;

    protected Join(ConnectionServices services, Caller caller)
    {
        Services = services;
        Mailbox = new(this);
        (Culture, UICulture) = (caller.Culture, caller.UICulture);
    }

    public ConnectionServices Services { get; }

    public Mailbox Mailbox { get; }

    /// <summary>Null for a view whose page has not connected yet.</summary>
    public Connection? Connection { get; private set; }

    public int Id { get; private set; }

    public CultureInfo Culture { get; protected set; }

    public CultureInfo UICulture { get; protected set; }

    public CancellationToken Ended => ended.Token;

    /// <summary>Whether the join has ended. It then sends nothing but failures for the events that still reach it.</summary>
    public bool IsClosed { get; private set; }

    public bool IsStopping => stopping == 1;

    /// <summary>Whether it has also released what it held.</summary>
    public bool IsOver { get; private set; }

    /// <summary>What it counts in its connection's <see cref="Footprint"/>.</summary>
    public long Weight => weight;

    /// <summary>Whether the user has yet to be authorized again. Nothing may reach them past the mailbox meanwhile.</summary>
    public bool IsInDoubt => Volatile.Read(ref doubts) != settledDoubts;

    public void Attach(Connection connection, int id, long bytes) => (Connection, Id, weight) = (connection, id, bytes);

    /// <summary>Runs work in the mailbox, unless the join has ended by then. Safe from any thread.</summary>
    public void Post(Func<ValueTask> work)
    {
        if (IsStopping)
        {
            return;
        }

        // What the app's messages weigh is not known, so a full heap bounds them too.
        var backlog = Mailbox.Backlog;
        if (backlog >= Services.Limits.MaxQueuedMessages || (backlog >= Behind && Services.Budgets.Heap.IsFull))
        {
            Services.Budgets.ReportOf("mailbox", "A handler is slower than its messages come. Make it quicker, or raise Limits.MaxQueuedMessages.")
                .Dropped("a view or channel member that was too far behind");
            Stop(JoinEnd.Overloaded);
            Mailbox.Drop<Func<ValueTask>>();
        }
        else
        {
            Mailbox.Post(work);
        }
    }

    /// <summary>Has the user authorized again before the next message, also one that is waiting already. Safe from any thread.</summary>
    public void Doubt() => Interlocked.Increment(ref doubts);

    /// <summary>Ends the join once what is in its mailbox has been handled. Safe from any thread.</summary>
    public void Stop(JoinEnd end)
    {
        if (Interlocked.Exchange(ref stopping, 1) == 1)
        {
            return;
        }

        // Before the message, since a join that ends at once looks for its deadline to dispose of it.
        var wasBusy = Mailbox.IsBusy;
        deadline = wasBusy ? new(this, end) : null;
        if (!Mailbox.Post(end) && !wasBusy)
        {
            deadline = new(this, end);
        }
    }

    /// <summary>Ends a join that is stopping without waiting for the app's code that holds it up. That code may still be running. Safe from any thread.</summary>
    public void Abandon()
    {
        if (deadline is { } passed && !IsOver)
        {
            Mailbox.TakeOver(passed);
        }
    }

    public void CancelHandlers()
    {
        try
        {
            ended.Cancel();
        }
        catch (AggregateException exception)
        {
            LogFailed(Services.Logger, exception, ToString());
        }
    }

    /// <summary>Completes once everything now in the mailbox has been handled, and what it changed has been sent.</summary>
    public Task FlushAsync()
    {
        var flushed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Mailbox.Post(flushed);
        return flushed.Task;
    }

    /// <summary>The client no longer wants the answer to an event, which may be another join's. Called outside the mailbox.</summary>
    public virtual void Cancel(long seq)
    {
    }

    /// <summary>The client has taken so many items of a stream, which may be another join's. Called outside the mailbox.</summary>
    public virtual void Credit(long stream, long taken)
    {
    }

    public void Reply(long seq, Body body = default) => Connection?.Send(new(FrameKind.Reply, Id, seq, null, body));

    public void Fail(long seq, Failure failure) => Connection?.Send(Frame.Fail(Id, seq, failure));

    public void Push(string name, Body body) => Connection?.Send(new(FrameKind.Push, Id, 0, name, body));

    void IMailboxOwner.BeginTurn() => ApplyCulture();

    ValueTask IMailboxOwner.HandleAsync(object message)
    {
        if (message is not IncomingEvent incoming)
        {
            return DispatchAsync(message);
        }

        return incoming.Queued > 0 ? RunCountedAsync(incoming) : RunAsync(incoming);
    }

    async ValueTask IMailboxOwner.EndTurnAsync()
    {
        try
        {
            using var scope = Services.HandlerScopes.Begin(Connection);
            await (IsClosed || IsInDoubt ? default : SettleAsync());
            scope?.Complete();
        }
        catch (Exception exception)
        {
            LogFailed(Services.Logger, exception, ToString());
        }
    }

    /// <summary>Accepts the client with <see cref="Reply"/>, or calls <see cref="RefuseAsync"/>. An exception refuses too.</summary>
    protected abstract ValueTask OpenAsync(JoinRequest request);

    /// <summary>Answers the event exactly once. An exception is taken as its failure.</summary>
    protected abstract ValueTask HandleAsync(IncomingEvent incoming);

    /// <summary>Takes on the connection's present user, and returns whether they may stay. It may come before the join is open.</summary>
    protected abstract ValueTask<bool> ReauthorizeAsync();

    /// <summary>Runs after each burst of messages, and when a backlogged connection has room again.</summary>
    protected virtual ValueTask SettleAsync() => default;

    /// <summary>Posted work threw, which has been logged. Must not throw.</summary>
    protected virtual ValueTask FaultedAsync(Failure failure) => default;

    /// <summary>Releases what the join holds. Runs once, also after a refusal.</summary>
    protected abstract ValueTask CloseAsync(JoinEnd end);

    /// <summary><see cref="CloseAsync"/> is stuck in the app's code. Releases what can be released without running any.</summary>
    protected virtual void LetGo()
    {
    }

    /// <summary>Counts the join as that many bytes from now on, if the node has room.</summary>
    protected bool TryWeigh(long bytes)
    {
        var fits = Connection!.Footprint.TryAdd(bytes - weight, "a view");
        weight = fits ? bytes : weight;
        return fits;
    }

    /// <summary>Counts a join that is in use as that many bytes from now on.</summary>
    protected void Reweigh(long bytes) => Connection!.Footprint.Add(bytes - Interlocked.Exchange(ref weight, bytes));

    protected async ValueTask RefuseAsync(JoinRequest request, Failure failure)
    {
        Fail(request.Seq, failure);
        await EndAsync(JoinEnd.Refused);
    }

    /// <summary>Ends the join now. Call it from the mailbox only.</summary>
    protected async ValueTask EndAsync(JoinEnd end)
    {
        if (IsClosed)
        {
            return;
        }

        IsClosed = true;
        stopping = 1;
        deadline?.Dispose();
        CancelHandlers();
        deadline = null;
        if (end.TellsClient)
        {
            Connection?.Send(Frame.End(Id, end));
        }

        try
        {
            var closing = CloseAsync(end);
            deadline = closing.IsCompleted ? null : new(this, end);
            await closing;
        }
        catch (Exception exception)
        {
            LogFailed(Services.Logger, exception, ToString());
        }

        Finish();
    }

    /// <summary>Holds until the calling async method returns.</summary>
    protected void ApplyCulture()
    {
        // Setting a culture allocates, and most apps have just one.
        if (!Culture.Equals(CultureInfo.CurrentCulture) || !UICulture.Equals(CultureInfo.CurrentUICulture))
        {
            (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = (Culture, UICulture);
        }
    }

    [LoggerMessage(LogLevel.Error, "{Join} threw.")]
    private static partial void LogFailed(ILogger logger, Exception exception, string? join);

    [LoggerMessage(LogLevel.Information, "{Join} on connection {Connection} has ended, since its user is no longer authorized.")]
    private static partial void LogDismissed(ILogger logger, Join join, string? connection);

    [LoggerMessage(LogLevel.Error, "{Join} was ended although its code had not returned. Have its handlers and lifecycle methods heed their cancellation token, and give what they await a timeout.")]
    private static partial void LogAbandoned(ILogger logger, Join join);

    private void Finish()
    {
        IsOver = true;
        deadline?.Dispose();
        Connection?.Inbox.Forget(this);
        Connection?.Footprint.Remove(Interlocked.Exchange(ref weight, 0));
    }

    private ValueTask EndAbandonedAsync(JoinEnd end)
    {
        LogAbandoned(Services.Logger, this);
        if (Interlocked.Exchange(ref counted, null) is { } stuck)
        {
            Connection!.Inbox.Release(stuck);
        }

        if (!IsClosed)
        {
            return EndAsync(end);
        }

        LetGo();
        Finish();
        return default;
    }

    private ValueTask RunAsync(IncomingEvent incoming) => Services.Metrics.TimesEvents || EventSpans.AreWanted ? ObserveAsync(incoming) : DispatchAsync(incoming);

    private async ValueTask RunCountedAsync(IncomingEvent incoming)
    {
        counted = incoming;
        await RunAsync(incoming);
        Interlocked.CompareExchange(ref counted, null, incoming);
        Connection!.Inbox.Release(incoming);
    }

    /// <summary>Ends the join unless its user may stay, and then returns what an event is told.</summary>
    private async ValueTask<Failure?> SettleDoubtsAsync()
    {
        var (count, end) = (Volatile.Read(ref doubts), JoinEnd.Unauthorized);
        try
        {
            if (await ReauthorizeAsync())
            {
                settledDoubts = count;
                return null;
            }

            LogDismissed(Services.Logger, this, Connection?.Id);
        }
        catch (Exception exception)
        {
            LogFailed(Services.Logger, exception, $"Authorizing {this} again");
            end = JoinEnd.Unjudged;
        }

        await EndAsync(end);
        return new(end.Code, end.Message);
    }

    private async ValueTask ObserveAsync(IncomingEvent incoming)
    {
        var started = Services.Time.GetTimestamp();
        using var span = EventSpans.AreWanted ? EventSpans.Start(this, incoming) : null;
        await DispatchAsync(incoming);
        Services.Metrics.Handled(started, this);
    }

    private async ValueTask DispatchAsync(object message)
    {
        try
        {
            using var scope = Services.HandlerScopes.Begin(Connection);
            var dismissal = IsInDoubt && !IsClosed && message is not JoinDeadline ? await SettleDoubtsAsync() : null;
            await (message switch
            {
                TaskCompletionSource flushed => CompleteFlushAsync(flushed),
                JoinDeadline passed => IsOver ? default : EndAbandonedAsync(passed.End),
                _ when IsClosed => FailAsync(message, dismissal ?? Failure.Ended),
                IncomingEvent incoming => HandleAsync(incoming),
                JoinRequest request => OpenAsync(request),
                JoinEnd end => EndAsync(end),
                _ => ((Func<ValueTask>)message)(),
            });
            scope?.Complete();
        }
        catch (Exception exception)
        {
            LogFailed(Services.Logger, exception, ToString());
            var failure = Failure.From(exception, ToString()!, Services.IsDevelopment);
            await (message is JoinRequest request ? RefuseAsync(request, failure)
                : message is IncomingEvent ? FailAsync(message, failure)
                : FaultedAsync(failure));
        }
    }

    private ValueTask FailAsync(object message, Failure failure)
    {
        if (((message as IncomingEvent)?.Seq ?? (message as JoinRequest)?.Seq) is { } seq)
        {
            Fail(seq, failure);
        }

        return default;
    }

    private async ValueTask CompleteFlushAsync(TaskCompletionSource flushed)
    {
        await ((IMailboxOwner)this).EndTurnAsync();
        flushed.SetResult();
    }
}
