namespace Tandem.Sync;

/// <summary>
/// Compares a node's copy of an object with a log that doesn't continue it, as after the store has lost data. Versions of two
/// epochs can't be compared, but the writers' marks say which changes each side has.
/// </summary>
/// <param name="LogLacks">How many of the copy's changes the log doesn't have. They are lost if the node takes the log as it is.</param>
/// <param name="CopyLacks">
/// How many of the changes in the log's snapshot the copy doesn't have. They are lost if the copy takes the snapshot's
/// place. The log's entries stay either way.
/// </param>
internal readonly record struct Divergence(long LogLacks, long CopyLacks)
{
    public static Divergence Between(Writers copy, SyncLog log)
    {
        var snapshot = StoredFormat.ReadWriters(log.Snapshot!);
        return new(CountMissing(copy, snapshot, log.Entries.Select(StoredFormat.ReadWriter)), CountMissing(snapshot, copy, []));
    }

    /// <summary>Whether any are missing is known. How many is an estimate, since marks don't count refused changes.</summary>
    private static long CountMissing(Writers wanted, Writers start, IEnumerable<(string Writer, long Counter)> entries)
    {
        var (found, inEntries) = (start.Copy(), new Dictionary<string, long>());
        foreach (var (writer, counter) in entries.Where(entry => entry.Counter > found[entry.Writer].Counter))
        {
            found.Record(writer, counter);
            inEntries[writer] = inEntries.GetValueOrDefault(writer) + (counter <= wanted[writer].Counter ? 1 : 0);
        }

        var (missing, mayBeForgotten) = (0L, found.IsFull);
        foreach (var (writer, mark) in wanted.OldestFirst())
        {
            // Writers are forgotten in the order of their last change, so none is after one that is still there.
            var has = found[writer];
            mayBeForgotten &= has.Counter != mark.Counter;

            // A browser that goes on writing to a log which lost its earlier changes leaves a gap there.
            var hasGap = has.Skipped > mark.Skipped && has.Skipped <= mark.Counter;
            if (has.Counter == 0 ? !mayBeForgotten : has.Counter < mark.Counter || hasGap)
            {
                missing += Math.Max(1, mark.Counter - start[writer].Counter - inEntries.GetValueOrDefault(writer));
            }
        }

        return missing;
    }
}
