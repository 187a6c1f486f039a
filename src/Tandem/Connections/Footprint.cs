using Tandem.Bounds;
using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>What one connection counts against the node's bound on connections: itself, its params and headers, its joins and its calls.</summary>
internal sealed class Footprint(Connection connection) : IOccupant
{
    /// <summary>A socket with its buffers, the connection's own objects, and the little that its queues hold uncounted.</summary>
    public const int Bare = 20 * 1024;

    /// <summary>A join with its mailbox, its instance and its scope.</summary>
    public const int BareJoin = 2 * 1024;

    /// <summary>An unused connection that is this small and young may be a real user's, whose join is on its way.</summary>
    private const int Modest = 128 * 1024;
    private static readonly TimeSpan Young = TimeSpan.FromSeconds(2);

    /// <summary>A client that has been away for less than this is probably on its way back.</summary>
    private static readonly TimeSpan Resuming = TimeSpan.FromSeconds(10);

    private long bytes;
    private long openedAt;
    private int callerBytes;
    private bool isEvicted;

    /// <summary>A connection that has ended counts for as long as a handler keeps one of its joins.</summary>
    public long Bytes => isEvicted || (connection.Outbox.Closing is not null && connection.Inbox.Joins.Length == 0) ? 0 : Volatile.Read(ref bytes) + callerBytes;

    public long Since => IsUnused ? openedAt : connection.Heartbeat.SilentSince;

    public Standing Standing =>
        connection.Outbox.Closing is not null || (IsUnused && (Bytes > Modest || Room.Time.GetElapsedTime(openedAt) > Young)) ? Standing.Spare
        : IsOutsized ? Standing.Outsized
        : connection.Transport == LiveTransports.None && Room.Time.GetElapsedTime(Since) > Resuming ? Standing.Away
        : Standing.InUse;

    public string Description => "a connection that was unused, outsized or away";

    private Room Room => connection.Services.Budgets.Connections;

    private bool IsUnused => connection.Inbox is { Received: 0, HasJoined: false };

    /// <summary>How large one view is, the app decides. How much there is beside it, the client does.</summary>
    private bool IsOutsized => Bytes > Modest
        && (Bytes > Room.Budget.Limit / 2 || Bytes - connection.Inbox.Joins.Select(join => join.Weight).DefaultIfEmpty().Max() > Room.Budget.Limit / 128);

    /// <summary>Counts a new connection. Returns false, having reported it, if the node has no room for it.</summary>
    public bool TryOpen()
    {
        (openedAt, callerBytes) = (Room.Time.GetTimestamp(), connection.Caller.Weight);
        return TryAdd(Bare + JsonWeight.Of(connection.Params), "a new connection");
    }

    /// <summary>A resume has brought other headers.</summary>
    public void Resumed()
    {
        var before = callerBytes;
        if ((callerBytes = connection.Caller.Weight) > before)
        {
            Add(0);
        }
    }

    /// <summary>Counts something that the connection holds until <see cref="Remove"/>, if there is room. A refusal has been reported.</summary>
    public bool TryAdd(long more, string what)
    {
        Interlocked.Add(ref bytes, more);
        if (Room.TryGrow(this))
        {
            return true;
        }

        Room.Budget.Report.Refused(what);
        Remove(more);
        return false;
    }

    /// <summary>Counts the growth of something that is in use. The connection ends only if there is no room and it is outsized.</summary>
    public void Add(long more)
    {
        Interlocked.Add(ref bytes, more);
        if (!Room.TryGrow(this) && IsOutsized && !isEvicted)
        {
            Room.Budget.Report.Dropped(Description);
            Evict();
        }
    }

    public void Remove(long less)
    {
        Interlocked.Add(ref bytes, -less);
        Recount();
    }

    public void Recount() => Room.Update(this);

    public void Evict()
    {
        isEvicted = true;
        Recount();
        connection.Inbox.Evict();
    }
}
