namespace Tandem.Sync;

/// <summary>One object's log in memory, with the rules of <see cref="ISyncStore"/>. Its owner does the locking.</summary>
internal sealed class HeldLog(string epoch, long start, byte[] snapshot, List<byte[]> entries)
{
    public string Epoch => epoch;

    public long Head => start + entries.Count;

    public SyncLog Read(string? knownEpoch = null, long after = 0) => knownEpoch == epoch && after >= start && after <= Head
        ? new(epoch, after, null, entries[(int)(after - start)..])
        : new(epoch, start, snapshot, [.. entries]);

    /// <summary>What <see cref="ISyncStore.CreateAsync"/> makes of this log: another, or itself.</summary>
    public HeldLog Replace(SyncPosition? replaces, string nextEpoch, byte[] next) => replaces == new SyncPosition(epoch, start) ? new(nextEpoch, 0, next, entries) : this;

    public bool EndsAt(SyncPosition head) => head == new SyncPosition(epoch, Head);

    public bool Continues(string knownEpoch, long seen) => knownEpoch == epoch && seen <= Head;

    public long Append(IReadOnlyList<byte[]> added)
    {
        entries.AddRange(added);
        return Head;
    }

    /// <summary>The log from a later snapshot on, or null if that snapshot doesn't belong to it.</summary>
    public HeldLog? Compact(string knownEpoch, long version, byte[] later) =>
        Continues(knownEpoch, version) && version > start ? new(epoch, version, later, entries[(int)(version - start)..]) : null;
}
