namespace Tandem.Bounds;

/// <summary>The memory of something on its way to or from a client, who may stall it. Dispose of it when that has ended.</summary>
/// <param name="room">Where it counts.</param>
/// <param name="description">What the log calls it.</param>
/// <param name="abort">Ends the transfer, when its room is needed.</param>
internal sealed class Transfer(Room room, string description, Action abort) : IOccupant, IDisposable
{
    /// <summary>Counting in steps spares the room's lock, and a trickle of single bytes doesn't pass for progress.</summary>
    private const int Step = 16 * 1024;

    private long bytes;
    private volatile bool isOver;

    public long Bytes => isOver ? 0 : Volatile.Read(ref bytes);

    public long Since { get; private set; }

    public object? Owner { get; init; }

    public string Description => description;

    /// <summary>Holds that much in all, if there is room or it can be made. A refusal has been reported.</summary>
    public bool TryHold(long total)
    {
        if (!TryGrow(total) && !isOver)
        {
            room.Budget.Report.Refused(description);
            Dispose();
        }

        return !isOver;
    }

    /// <summary>Holds memory that is taken already, for which others may have to give way.</summary>
    public Transfer Hold(long total)
    {
        TryGrow(total);
        return this;
    }

    public void Evict()
    {
        Dispose();
        abort();
    }

    public void Dispose()
    {
        isOver = true;
        room.Update(this);
    }

    private bool TryGrow(long total)
    {
        if (total <= bytes)
        {
            return true;
        }

        Since = room.Time.GetTimestamp();
        Volatile.Write(ref bytes, (total + Step - 1) / Step * Step);
        return room.TryGrow(this);
    }
}
