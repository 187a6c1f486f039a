using Tandem.Bounds;

namespace Tandem.Connections;

/// <summary>Counts an outbox against the node's bound on all of them. Only an outbox that has held more than a little has one.</summary>
internal sealed class Backlog(Connection connection) : IOccupant
{
    /// <summary>So much is part of what any connection counts as.</summary>
    public const int Allowance = 16 * 1024;

    /// <summary>A client owes no acknowledgement for less than this, so keeping it waiting is no sign of a stall.</summary>
    private const int OwesNothing = 48 * 1024;

    private long counted;
    private long advancedAt;
    private long partial;

    public long Bytes => connection.Outbox.Bytes is > Allowance and var bytes ? bytes : 0;

    public long Since => Bytes < OwesNothing ? Room.Time.GetTimestamp() : advancedAt;

    public object Owner => connection;

    public string Description => "a connection whose client was not reading";

    private Room Room => connection.Services.Budgets.Outgoing;

    /// <summary>The client has acknowledged more than before.</summary>
    public void Advanced() => (advancedAt, partial) = (counted == 0 ? advancedAt : Room.Time.GetTimestamp(), 0);

    /// <summary>The client has the next frame up to that position.</summary>
    public void Reached(long position)
    {
        if (position > partial)
        {
            (advancedAt, partial) = (Room.Time.GetTimestamp(), position);
        }
    }

    /// <summary>Call it after the outbox has changed, outside its lock.</summary>
    public void Recount()
    {
        var (bytes, before) = (Bytes, counted);
        if (bytes >= before && bytes - before <= Allowance)
        {
            return;
        }

        (counted, advancedAt) = (bytes, before < OwesNothing ? Room.Time.GetTimestamp() : advancedAt);
        if (bytes < before)
        {
            Room.Update(this);
        }
        else if (!Room.TryGrow(this) && bytes >= OwesNothing)
        {
            Room.Budget.Report.Dropped(Description);
            Evict();
        }
    }

    public long BytesAmong(HashSet<byte[]> counted) => connection.Outbox.BytesAmong(counted);

    public void Evict() => connection.Outbox.Discard(CloseReason.TooSlow);
}
