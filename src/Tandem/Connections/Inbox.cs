using System.Text.Json;
using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>
/// Takes a connection's numbered frames once and in order, and hands each to its join. Two links can overlap during a
/// resume, so a frame is counted and put into its mailbox under one lock.
/// </summary>
internal sealed class Inbox(Connection connection, IReadOnlyDictionary<string, IJoinFactory> factories)
{
    private readonly Lock gate = new();
    private Join[] joins = [];
    private EventRate rate;
    private EventQueue? queue;
    private PartialFrame? partial;
    private bool isStopped;

    public long Received { get; private set; }

    /// <summary>Whether the client has asked to join anything.</summary>
    public bool HasJoined { get; private set; }

    public bool IsStopped => isStopped;

    /// <summary>A snapshot.</summary>
    public Join[] Joins => joins;

    public void Join(long seq, int id, string kind, JsonElement payload)
    {
        HasJoined = true;

        // Before the lock, since making room may end other connections. A channel's member keeps its payload.
        var weight = Footprint.BareJoin + JsonWeight.Of(payload);
        var fits = connection.Footprint.TryAdd(weight, "a view, channel or shared object");
        Join? join = null;
        Failure? refusal;
        bool mustRun;
        try
        {
            lock (gate)
            {
                if (!Accept(seq))
                {
                    return;
                }

                var most = connection.Services.Limits.MaxJoinsPerConnection;
                refusal = joins.Length >= most && joins.Count(other => other is { Id: > 0, IsStopping: false }) >= most
                    ? Limit("joins", $"A connection can have {most} views, channels and shared objects at once.")
                    : CheckRate() ?? (fits ? null : Failure.NoRoom);
                if (refusal is null && id > 0 && kind.Length > 0 && Find(id) is null)
                {
                    join = Create(id, kind, payload, weight);
                }

                mustRun = join?.Mailbox.Add(new JoinRequest(seq, payload)) ?? false;
            }
        }
        finally
        {
            if (fits && join is null)
            {
                connection.Footprint.Remove(weight);
            }
        }

        Continue(join, mustRun, id, seq, refusal ?? new(Failure.Invalid, "The join's number is taken, or the server has no joins of its kind."));
    }

    public void Event(int id, IncomingEvent incoming)
    {
        // Before the lock, since making room may end other connections.
        var busy = Find(id) is { Mailbox.IsBusy: true } target ? target : null;
        var noRoom = busy is not null || incoming.Weight > EventQueue.Allowance ? MakeRoom(busy, incoming) : null;
        Join? join = null;
        Failure? refusal;
        bool mustRun;
        try
        {
            lock (gate)
            {
                if (!Accept(incoming.Seq))
                {
                    return;
                }

                refusal = CheckRate() ?? noRoom;
                join = refusal is null ? Find(id) ?? (id == 0 ? Create(id, "", default, weight: 0) : null) : null;
                mustRun = join?.Mailbox.Add(incoming) ?? false;
            }
        }
        finally
        {
            if (join is null)
            {
                queue?.Release(incoming, wasHandled: false);
            }
        }

        Continue(join, mustRun, id, incoming.Seq, refusal ?? Failure.Ended);
    }

    /// <summary>An event has been handled, or never will be.</summary>
    public void Release(IncomingEvent incoming)
    {
        if (incoming.Queued > 0)
        {
            queue!.Release(incoming, wasHandled: true);
        }
    }

    /// <inheritdoc cref="PartialFrame.PositionIn"/>
    public long PositionIn(long frame) => partial?.PositionIn(frame) ?? 0;

    /// <inheritdoc cref="PartialFrame.Add"/>
    public PooledBuffer? Add(in Part part, Link link)
    {
        var whole = (partial ?? Interlocked.CompareExchange(ref partial, new(connection), null) ?? partial).Add(part, link);
        if (isStopped)
        {
            partial.Clear();
        }

        return whole;
    }

    /// <summary>Ends the connection because the node needs its memory, which no running handler may then hold on to.</summary>
    public void Evict()
    {
        connection.Outbox.Discard(CloseReason.Overloaded);
        Array.ForEach(joins, static join => join.Abandon());
    }

    public void Leave(long seq, int id, JoinEnd end)
    {
        if (AcceptAlone(seq))
        {
            Find(id)?.Stop(end);
        }
    }

    public void Cancel(long seq, long eventSeq)
    {
        if (AcceptAlone(seq))
        {
            Array.ForEach(joins, join => join.Cancel(eventSeq));
        }
    }

    public void Credit(long seq, long stream, long taken)
    {
        if (AcceptAlone(seq))
        {
            Array.ForEach(joins, join => join.Credit(stream, taken));
        }
    }

    /// <summary>Completes a call to the browser, also while draining: a running handler may be waiting for it.</summary>
    public void Result(long seq, long call, bool succeeded, JsonElement value)
    {
        AcceptAlone(seq);
        connection.Calls.Complete(call, succeeded, value);
    }

    /// <summary>Counts a frame that can't be read, and fails it, so that the connection lives on.</summary>
    public void Refuse(long seq, int id, Failure failure)
    {
        if (AcceptAlone(seq))
        {
            connection.Send(Frame.Fail(id, seq, failure));
        }
    }

    /// <summary>From now on no frame is taken or counted, so the client knows exactly which ones to send elsewhere.</summary>
    public Join[] Stop()
    {
        Join[] last;
        lock (gate)
        {
            (isStopped, last) = (true, joins);
        }

        partial?.Clear();
        return last;
    }

    public void Forget(Join join)
    {
        lock (gate)
        {
            joins = Array.FindAll(joins, other => other != join);
        }
    }

    private Failure? CheckRate() => rate.TryTake(connection.Services.Time, connection.Services.Limits)
        ? null
        : Limit("rate", $"This came too fast: the limit is {connection.Services.Limits.MaxEventsPerSecond} events a second. Try again.");

    /// <summary>Counts an event that is large or must wait behind a running handler, or refuses it.</summary>
    private Failure? MakeRoom(Join? busy, IncomingEvent incoming)
    {
        var limits = connection.Services.Limits;
        var events = queue ?? Interlocked.CompareExchange(ref queue, new(connection), null) ?? queue;
        return busy?.Mailbox.Backlog >= limits.MaxQueuedMessages || events.Queued >= limits.MaxQueuedBytes
            ? Limit("queue", "Too many earlier events are still waiting to be handled. Try again.")
            : events.TryAdd(incoming) ? null : Failure.NoRoom;
    }

    private Failure Limit(string which, string message)
    {
        connection.Services.Metrics.Refused(which);
        return new(Failure.Limit, message);
    }

    private bool AcceptAlone(long seq)
    {
        lock (gate)
        {
            return Accept(seq);
        }
    }

    private bool Accept(long seq)
    {
        if (isStopped || seq <= Received)
        {
            return false;
        }

        Received = seq == Received + 1 ? seq : throw new InvalidDataException($"Frame {seq} came where {Received + 1} was due.");
        return true;
    }

    private Join? Find(int id)
    {
        foreach (var join in joins)
        {
            if (join.Id == id)
            {
                return join;
            }
        }

        return null;
    }

    private Join? Create(int id, string kind, JsonElement payload, long weight)
    {
        var join = factories.GetValueOrDefault(kind)?.Create(connection, payload);
        join?.Attach(connection, id, weight);
        joins = join is null ? joins : [.. joins, join];
        return join;
    }

    private void Continue(Join? join, bool mustRun, int id, long seq, Failure ifMissing)
    {
        if (join is null)
        {
            connection.Send(Frame.Fail(id, seq, ifMissing));
        }
        else if (mustRun)
        {
            join.Mailbox.Execute();
        }
    }
}
