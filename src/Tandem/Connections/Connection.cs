using System.Runtime.CompilerServices;
using System.Text.Json;
using Tandem.Diagnostics;

namespace Tandem.Connections;

/// <summary>One client's stay on this node. It outlives its transports, for as long as the grace period allows.</summary>
#pragma warning disable CA1001 // The token source has no timer or wait handle, and its token outlives the connection.
internal sealed partial class Connection
#pragma warning restore CA1001
{
    private static readonly TimeSpan TimeToSayGoodbye = TimeSpan.FromSeconds(2);
    private static readonly Func<ValueTask> Nudge = static () => default;

    private readonly ConnectionRegistry registry;
    private readonly CancellationTokenSource closed = new();
    private object[] features = [];
    private LiveConnection? live;

    /// <summary>Opening and closing each count one off, and whichever comes last reports the end to the observers.</summary>
    private int stepsBeforeReport = 2;

    public Connection(ConnectionRegistry registry, Caller caller, JsonElement parameters)
    {
        this.registry = registry;
        Id = registry.Node + RandomId.Create();
        Caller = caller;
        Params = parameters;
        Inbox = new(this, registry.JoinFactories);
        Outbox = new(this);
        Heartbeat = new(this);
        Footprint = new(this);
        Logins = new(this);
        Secret = UserTag.Append(RandomId.Create(), caller.UserTag);
    }

    /// <summary>It starts with this node's id, so that a resume can find its way here.</summary>
    public string Id { get; }

    /// <summary>Known to the client alone. The id may appear in logs and in app code; the secret never does. It ends in its user's tag.</summary>
    public string Secret { get; }

    public ConnectionServices Services => registry.Services;

    /// <summary>As of the latest transport. The session and the user never change.</summary>
    public Caller Caller { get; private set; }

    public JsonElement Params { get; }

    /// <summary>What app code sees.</summary>
    public LiveConnection Live => live ?? Interlocked.CompareExchange(ref live, new(this), null) ?? live;

    /// <summary>The first link, until the observers have let it in.</summary>
    public Link? Opening { get; set; }

    /// <summary>True from before the client can read its welcome, which may be while <see cref="Opening"/> is still set.</summary>
    public bool IsWelcomed => Opening is null || Outbox.Link is not null;

    /// <summary>Whether the app's connect callback let it in.</summary>
    public bool IsAccepted { get; set; }

    public LiveTransports Transport => (Outbox.Link ?? Opening)?.Transport.Kind ?? LiveTransports.None;

    public Inbox Inbox { get; }

    public Outbox Outbox { get; }

    public Heartbeat Heartbeat { get; }

    public Footprint Footprint { get; }

    public LoginWatch Logins { get; }

    public PendingCalls Calls => Feature(static connection => new PendingCalls(connection));

    public CancellationToken Closed => closed.Token;

    private Task Farewell { get; set; } = Task.CompletedTask;

    /// <summary>State that a feature keeps per connection, created on first use. The factory may run twice.</summary>
    public T Feature<T>(Func<Connection, T> create)
        where T : class
    {
        while (true)
        {
            var known = Volatile.Read(ref features);
            foreach (var feature in known)
            {
                if (feature is T found)
                {
                    return found;
                }
            }

            Interlocked.CompareExchange(ref features, [.. known, create(this)], known);
        }
    }

    /// <summary>Queues a frame, and never waits. Safe from any thread.</summary>
    public void Send(in Frame frame)
    {
        if (frame.Kind == FrameKind.Failure)
        {
            Services.Metrics.Failed(frame.Name);
            EventSpans.Fail(frame.Number, frame.Name);
        }

        if (!Outbox.TrySend(frame))
        {
            Close(CloseReason.TooSlow);
        }
    }

    public void Heard() => Heartbeat.Heard();

    public void Acknowledge(long received)
    {
        if (Outbox.Trim(received))
        {
            WakeJoins();
        }
    }

    /// <summary>Lets each join send what it held back during a backlog.</summary>
    public void WakeJoins() => Array.ForEach(Inbox.Joins, static join => join.Post(Nudge));

    /// <summary>Has each join take on the caller's present claims, and end if they no longer suffice.</summary>
    public void ReauthorizeJoins()
    {
        Array.ForEach(Inbox.Joins, static join => join.Doubt());
        WakeJoins();
    }

    public bool TryAttach(Link link, long received)
    {
        link.Connection = this;
        Heartbeat.Restart();

        // Before anything can be sent or handled, since the user may have come back with other claims.
        Caller = link.Caller;
        Logins.Restart();
        Array.ForEach(Inbox.Joins, static join => join.Doubt());
        if (!Outbox.TryAttach(link, received))
        {
            link.Connection = null;
            return false;
        }

        registry.Forget(link);
        Footprint.Resumed();
        if (link.Gone.IsCompleted)
        {
            Detach(link);
        }

        WakeJoins();
        return true;
    }

    /// <summary>The observers never hear of a connection that was refused before it was opening.</summary>
    public ValueTask FinishOpeningAsync()
    {
        var wasOpening = Opening is not null;
        Opening = null;
        return wasOpening ? StepTowardsReportAsync() : default;
    }

    /// <summary>Drops the transport, so that the client resumes with the credentials that it has now. They may be renewed ones, or none.</summary>
    public void Reauthenticate()
    {
        if (Outbox is { Closing: null, Link: { } link })
        {
            link.Abort();
        }
    }

    public void Detach(Link link)
    {
        if (Outbox.Link == link)
        {
            Heartbeat.Restart();
        }

        if (Outbox.Detach(link) && !link.Codec.CanResume)
        {
            Close(CloseReason.Goodbye);
        }
    }

    public void Close(CloseReason reason) => _ = CloseAsync(reason);

    /// <summary>Completes when the client has been told, or has had its chance.</summary>
    /// <param name="reason">What the client is told.</param>
    /// <param name="refused">The link to tell, if the connection never had one.</param>
    public async Task CloseAsync(CloseReason reason, Link? refused = null)
    {
        var joins = Inbox.Stop();
        if (!Outbox.Close(reason, refused))
        {
            return;
        }

        if (registry.Remove(this))
        {
            LogClosed(Services.Logger, Id, reason.Code);
            Services.Metrics.Closed(reason.Code);
            Footprint.Recount();
        }

        Array.ForEach(joins, static join => join.Stop(JoinEnd.Disconnected));

        // App code runs beside the rest, so that it can hold up neither the caller nor the goodbye.
        using (ExecutionContext.SuppressFlow())
        {
            Farewell = Task.WhenAll(closed.CancelAsync(), Task.Run(() => StepTowardsReportAsync().AsTask()));
        }

        if (Outbox.Link is { } link)
        {
            await link.Gone.WaitAsync(TimeToSayGoodbye, Services.Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!link.Gone.IsCompleted)
            {
                link.Abort();
            }
        }
    }

    /// <summary>Takes no more events, answers those that it has, and sends the client to another node.</summary>
    public async Task DrainAsync(CancellationToken deadline)
    {
        var joins = Inbox.Stop();
        await FlushAsync();
        await CloseAsync(CloseReason.Restart);
        await FlushAsync();
        await Farewell.WaitAsync(deadline).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        ConfiguredTaskAwaitable FlushAsync() =>
            Task.WhenAll(joins.Select(join => join.FlushAsync())).WaitAsync(deadline).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    [LoggerMessage(LogLevel.Debug, "Connection {Connection} closed: {Reason}.")]
    private static partial void LogClosed(ILogger logger, string connection, string reason);

    private ValueTask StepTowardsReportAsync() => Interlocked.Decrement(ref stepsBeforeReport) == 0 ? registry.ReportClosedAsync(this) : default;
}
