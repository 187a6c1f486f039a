using Tandem.Bounds;

namespace Tandem.Connections;

/// <summary>Counts a connection's events that wait in its mailboxes, and large ones that are being handled, against the node's bound on all such.</summary>
internal sealed class EventQueue(Connection connection) : IOccupant
{
    /// <summary>So much is part of what any connection counts as. A click therefore never depends on the node's room.</summary>
    public const int Allowance = 8 * 1024;

    private static readonly TimeSpan Stalled = TimeSpan.FromSeconds(10);

    private long queued;
    private bool isEvicted;

    public long Queued => Volatile.Read(ref queued);

    public long Bytes => !isEvicted && Queued is > Allowance and var bytes ? bytes : 0;

    public long Since { get; private set; }

    public Standing Standing =>
        Room.Time.GetElapsedTime(Since) > Stalled ? Standing.Spare
        : connection.Outbox.Closing is not null || Bytes > Math.Max(Room.Budget.Limit / 8, 2L * connection.Services.Limits.MaxMessageBytes) ? Standing.Outsized
        : Standing.InUse;

    public object Owner => connection;

    public string Description => "a connection whose events were not being handled";

    private Room Room => connection.Services.Budgets.Incoming;

    /// <summary>Counts an event until <see cref="Release"/>, if the node has room. Call it outside the inbox's lock.</summary>
    public bool TryAdd(IncomingEvent incoming)
    {
        incoming.Queued = incoming.Weight;
        var total = Interlocked.Add(ref queued, incoming.Queued);
        Since = total - incoming.Queued <= Allowance ? Room.Time.GetTimestamp() : Since;
        if (total <= Allowance || Room.TryGrow(this))
        {
            return true;
        }

        Room.Budget.Report.Refused("an event");
        Release(incoming, wasHandled: false);
        return false;
    }

    /// <summary>Safe to call more than once.</summary>
    public void Release(IncomingEvent incoming, bool wasHandled)
    {
        var bytes = incoming.TakeQueued();
        if (Interlocked.Add(ref queued, -bytes) + bytes > Allowance)
        {
            Since = wasHandled ? Room.Time.GetTimestamp() : Since;
            Room.Update(this);
        }
    }

    public void Evict()
    {
        isEvicted = true;
        connection.Inbox.Evict();
    }
}
