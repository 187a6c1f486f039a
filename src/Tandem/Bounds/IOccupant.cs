namespace Tandem.Bounds;

/// <summary>How readily an occupant gives way when its <see cref="Room"/> is full. The first go first.</summary>
internal enum Standing
{
    /// <summary>Never used, stalled, or cheap to make again.</summary>
    Spare,

    /// <summary>In use, but far larger than a real user's.</summary>
    Outsized,

    /// <summary>A real user's, who is not there just now.</summary>
    Away,

    /// <summary>Never evicted.</summary>
    InUse,
}

/// <summary>Holds memory in a <see cref="Room"/>. The room reads its properties under its own lock, so they must take none.</summary>
internal interface IOccupant
{
    /// <summary>With none, it leaves the room.</summary>
    long Bytes { get; }

    /// <summary>When it last made progress, as a timestamp.</summary>
    long Since { get; }

    Standing Standing => Standing.Spare;

    /// <summary>The connection that it belongs to, if any. One message can be in several of its occupants at once.</summary>
    object? Owner => null;

    /// <summary>What the log calls it, such as "a connection".</summary>
    string Description { get; }

    /// <summary>How many of its bytes are in arrays that others have counted already. It adds its own to <paramref name="counted"/>.</summary>
    long BytesAmong(HashSet<byte[]> counted) => 0;

    /// <summary>Lets go of its memory. Runs on the thread of whoever needed the room, outside the room's lock.</summary>
    void Evict();
}
