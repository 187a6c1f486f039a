using Tandem.Connections;
using Tandem.Events;
using Tandem.Guards;

namespace Tandem.Calls;

/// <summary>A join whose client can cancel an event, whether it is running or still waits its turn, and can have it answered as a stream.</summary>
internal abstract partial class CancellableJoin(ConnectionServices services, Caller caller) : Join(services, caller), IServiceProvider
{
    /// <summary>Beyond its share for each waiting event, a join remembers this many cancellations, which may be other joins'.</summary>
    private const int SpareCancellations = 256;

    private readonly Lock gate = new();
    private ReplyStreams? streams;
    private Dictionary<long, CancellationTokenSource>? running;
    private long lastStarted;

    /// <summary>Cancelled events that may be waiting here. Every join hears of every cancellation.</summary>
    private HashSet<long>? cancelled;

    protected bool IsDraining => Connection!.Inbox.IsStopped && Connection.Outbox.Closing is null;

    public override void Cancel(long seq)
    {
        lock (gate)
        {
            if (running?.GetValueOrDefault(seq) is { } cancellation)
            {
                _ = cancellation.CancelAsync();
            }
            else if (seq > lastStarted && Mailbox.IsBusy && (cancelled ??= []).Count < SpareCancellations + (4 * Mailbox.Backlog))
            {
                cancelled.Add(seq);
            }
        }
    }

    public override void Credit(long stream, long taken) => Array.Find(streams?.All ?? [], open => open.Id == stream)?.Credit(taken);

    /// <summary>What a handler can take as a parameter, besides the app's services.</summary>
    public object? GetService(Type serviceType) =>
        serviceType == typeof(LiveConnection) ? Connection!.Live : serviceType == typeof(LiveSession) ? Connection!.Live.Session : null;

    /// <summary>Runs an event and sends its answer. Once its handler has begun a stream, that goes on by itself. Never throws.</summary>
    protected ValueTask<EventOutcome> AnswerAsync(IncomingEvent incoming) => incoming.Stream is null ? RunToEndAsync(incoming, null) : BeginStreamAsync(incoming);

    /// <summary>Cuts short the streams whose handlers the user may no longer call.</summary>
    protected async ValueTask ReviewStreamsAsync(Func<string, ValueTask<bool>> mayGoOn)
    {
        foreach (var stream in streams?.All ?? [])
        {
            if (!await mayGoOn(stream.Name))
            {
                stream.Interrupt(new(Failure.Unauthorized, $"This user may no longer read '{stream.Name}'."));
            }
        }
    }

    /// <summary>Whether the attributes of a handler let the user in.</summary>
    protected static async ValueTask<bool> PassesGuardAsync(IStepOwner who, object target, string name) =>
        EventDispatcher.Find(target, name)?.Guard is not { } guard || await who.Gate.AuthorizeAsync(who, who.Place, guard) is not null;

    protected Task EndStreamsAsync() => streams?.EndAsync() ?? Task.CompletedTask;

    // A stream may never end, so a drain doesn't wait for that.
    protected override ValueTask SettleAsync()
    {
        Array.ForEach(streams?.All ?? [], static stream => stream.Wake());
        return IsDraining ? new(EndStreamsAsync()) : default;
    }

    /// <param name="incoming">The event.</param>
    /// <param name="token">Cancelled by the client, or by the end of the join, while the event runs.</param>
    protected abstract ValueTask<EventOutcome> RunAsync(IncomingEvent incoming, CancellationToken token);

    [LoggerMessage(LogLevel.Error, "{Join} could not run an event.")]
    private static partial void LogThrew(ILogger logger, Exception exception, string? join);

    private async ValueTask<EventOutcome> BeginStreamAsync(IncomingEvent incoming)
    {
        var outcome = default(EventOutcome);
        if ((streams ??= new(this)).Open(incoming, async opened => outcome = await RunToEndAsync(incoming, opened)) is not { } stream)
        {
            return default;
        }

        await Task.WhenAny(stream.Began, stream.Answered);
        return stream.Began.IsCompleted ? default : outcome;
    }

    private async ValueTask<EventOutcome> RunToEndAsync(IncomingEvent incoming, ReplyStream? stream)
    {
        EventOutcome outcome;
        try
        {
            outcome = await RunAsync(incoming, Begin(incoming.Seq));
        }
        catch (Exception exception)
        {
            LogThrew(Services.Logger, exception, ToString());
            outcome = new(Failure.From(exception, ToString()!, Services.IsDevelopment));
        }

        lock (gate)
        {
            running!.Remove(incoming.Seq);
        }

        if (outcome.Failure is { } failure)
        {
            var interruption = stream is null ? null : stream.Interruption ?? (Ended.IsCancellationRequested ? ReplyStreams.Interrupted : null);
            Fail(incoming.Seq, interruption ?? failure);
        }
        else
        {
            Reply(incoming.Seq, outcome.Value);
        }

        return outcome;
    }

    private CancellationToken Begin(long seq)
    {
        lock (gate)
        {
            if (running is null)
            {
                running = [];
                Ended.UnsafeRegister(static join => ((CancellableJoin)join!).CancelAll(), this);
            }

            // It has no timer and is linked to nothing, so it needs no disposal, and a handler may keep its token.
            var cancellation = running[lastStarted = seq] = new();
            if (cancelled?.Remove(seq) == true || Ended.IsCancellationRequested)
            {
                cancellation.Cancel();
            }

            cancelled = Mailbox.Backlog == 0 ? null : cancelled;
            return cancellation.Token;
        }
    }

    private void CancelAll()
    {
        lock (gate)
        {
            foreach (var cancellation in running!.Values)
            {
                _ = cancellation.CancelAsync();
            }
        }
    }
}
