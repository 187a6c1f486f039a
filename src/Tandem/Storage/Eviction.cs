namespace Tandem.Storage;

/// <summary>How much something that is held is needed.</summary>
internal enum Usage
{
    /// <summary>Nobody has come back for it.</summary>
    Never,
    Idle,
    Active,
}

/// <summary>Something that could be dropped to make room.</summary>
/// <param name="Item">What it is.</param>
/// <param name="Size">What dropping it frees.</param>
/// <param name="UsedAt">Any number that grows with time.</param>
/// <param name="Usage">How much it is needed.</param>
internal readonly record struct Evictable<T>(T Item, long Size, long UsedAt, Usage Usage);

/// <summary>The order in which a store gives things up at its bound.</summary>
internal static class Eviction
{
    /// <summary>A store drops down to this, so that it sorts its contents once for many writes.</summary>
    public static long TargetOf(long limit) => limit - (limit / 10);

    /// <summary>
    /// What was never used goes first, then what is idle, each oldest first, and then what is in use, largest first. Two groups
    /// are spared for as long as something large can go instead, since a flood would otherwise push them out for next to no room:
    /// the smallest of the idle, and the newest of the unused, whose owners may be about to come back.
    /// </summary>
    public static IEnumerable<Evictable<T>> Order<T>(IEnumerable<Evictable<T>> candidates, long limit)
    {
        var all = candidates.ToLookup(candidate => candidate.Usage);
        var (newest, unused) = Split(all[Usage.Never].OrderByDescending(candidate => candidate.UsedAt), limit / 16);
        var (smallest, idle) = Split(all[Usage.Idle].OrderBy(candidate => candidate.Size).ThenByDescending(candidate => candidate.UsedAt), limit / 4);
        var large = smallest.Concat(newest).Select(candidate => candidate.Size).Append(limit / 64).Max();
        var active = all[Usage.Active].OrderByDescending(candidate => candidate.Size).ThenBy(candidate => candidate.UsedAt);
        return unused.Concat(idle).Concat(active.TakeWhile(candidate => candidate.Size > large))
            .Concat(newest).Concat(smallest).Concat(active.SkipWhile(candidate => candidate.Size > large));
    }

    /// <summary>The first that fit in the room, and the rest. Both come oldest first.</summary>
    private static (IEnumerable<Evictable<T>> Spared, IEnumerable<Evictable<T>> Others) Split<T>(IEnumerable<Evictable<T>> candidates, long room)
    {
        var byFit = candidates.ToLookup(candidate => (room -= candidate.Size) >= 0);
        return (byFit[true].OrderBy(candidate => candidate.UsedAt), byFit[false].OrderBy(candidate => candidate.UsedAt));
    }
}
