namespace Tandem.Sync;

/// <summary>Names an object in a store.</summary>
/// <param name="Name">The name that clients join.</param>
/// <param name="Lifetime">How long the object stays after the last call that names it; <see langword="null"/> to keep it for good.</param>
internal readonly record struct SyncKey(string Name, TimeSpan? Lifetime);

/// <summary>A version of one particular log.</summary>
internal readonly record struct SyncPosition(string Epoch, long Version);

/// <summary>A stretch of an object's log, up to its end.</summary>
/// <param name="Epoch">Tells this log from an earlier one of the same name, whose versions mean something else.</param>
/// <param name="Version">The version that the first entry follows.</param>
/// <param name="Snapshot">The state at <paramref name="Version"/>, unless the reader has it.</param>
/// <param name="Entries">Each adds one to the version.</param>
internal sealed record SyncLog(string Epoch, long Version, byte[]? Snapshot, IReadOnlyList<byte[]> Entries)
{
    public long Head => Version + Entries.Count;

    /// <summary>Whether the store knows that it has lost entries of this object. It says so once, along with a snapshot.</summary>
    public bool HasLostEntries { get; init; }
}

/// <summary>Orders and keeps the changes to shared objects: for each, a snapshot and the log that follows it.</summary>
/// <remarks>
/// <para>Each call is atomic for its object, and all nodes see the calls in one order. A call that returns is as durable as the
/// store can make it. One that throws <see cref="IOException"/> has an unknown outcome, and is made again: readers drop an entry
/// that was appended twice. Snapshots and entries are UTF-8 without a line break, and mean nothing to the store.</para>
/// <para>Within an epoch a version has one meaning for good. So a store that may have lost the end of a log, by a restart or a
/// failover, must give it a new epoch before it takes another entry. The nodes then compare it with their copies, and repair it.</para>
/// </remarks>
internal interface ISyncStore
{
    /// <summary>
    /// Starts a log at version 0, if there is none. If the snapshot of the one there is at <paramref name="replaces"/>, the new epoch
    /// and snapshot take its place, and its entries stay, counted from 0. Returns the whole log that is there afterwards.
    /// </summary>
    ValueTask<SyncLog> CreateAsync(SyncKey key, string epoch, byte[] snapshot, SyncPosition? replaces = null);

    /// <summary>
    /// The entries after a version, if the log has that epoch and reaches from that version to its end. Otherwise the whole
    /// log with its snapshot, or null if there is none.
    /// </summary>
    ValueTask<SyncLog?> ReadAsync(SyncKey key, string? epoch, long after);

    /// <summary>
    /// Adds entries at the end, and returns the version of the last. Returns null and adds nothing if there is no log of
    /// that epoch, or if it ends before <paramref name="seen"/>, as one restored from an old backup does.
    /// </summary>
    ValueTask<long?> AppendAsync(SyncKey key, string epoch, long seen, IReadOnlyList<byte[]> entries);

    /// <summary>Replaces the entries up to a version with a snapshot. Does nothing for another epoch, or a version that is no entry's.</summary>
    ValueTask CompactAsync(SyncKey key, string epoch, long version, byte[] snapshot);

    /// <summary>Deletes a log if it ends at exactly that position.</summary>
    ValueTask DeleteAsync(SyncKey key, SyncPosition head);
}
