namespace Tandem.Sync;

/// <summary>Applies entries of a log, one after another, to a state of its own.</summary>
/// <param name="replica">Whose log it is.</param>
/// <param name="start">The state before the first entry.</param>
/// <param name="writers">The marks before the first entry. They are only read.</param>
/// <param name="own">This node's oldest pending changes. They need no decoding, and their nodes have the app's instances as facades.</param>
internal sealed class LogReader(Replica replica, State start, Writers writers, List<Change> own)
{
    private readonly Dictionary<string, long> counters = [];

    public State State { get; private set; } = start;

    /// <summary>How many of this node's changes were among the entries.</summary>
    public int OwnCount { get; private set; }

    /// <summary>How many entries had a step whose target was gone.</summary>
    public int MissedTargets { get; private set; }

    /// <summary>An entry that the log holds already does nothing, and gets the counter 0.</summary>
    public (PublicChange Change, List<Effect> Effects, Author Author) Read(byte[] entry, long version)
    {
        var edit = new Edit(State);
        var isOwn = OwnCount < own.Count && own[OwnCount].Entry.AsSpan().SequenceEqual(entry);
        var (change, missedTarget) = isOwn ? (own[OwnCount], false) : StoredFormat.ReadEntry(replica, entry, edit);
        var isNew = change.Counter > counters.GetValueOrDefault(change.Writer, writers[change.Writer].Counter);
        if (isNew)
        {
            counters[change.Writer] = change.Counter;
            OwnCount += isOwn ? 1 : 0;
            MissedTargets += missedTarget ? 1 : 0;
            State = (isOwn ? edit.ApplyAll(change.Ops) : edit).Finish();
        }

        var effects = isNew ? edit.Effects : [];
        var shown = effects.Where(effect => !effect.IsPrivate).Select(effect => effect.Op).ToList();
        return (new(version, change.Writer, isNew ? change.Counter : 0, WireFormat.WriteChange(version, shown), shown.Count == 0), effects, change.Author);
    }
}
