using Tandem.CompilerServices;
using Tandem.Connections;

namespace Tandem.Sync;

/// <summary>An object as its log has it at one version.</summary>
internal sealed record Confirmed(string Epoch, long Version, State State);

/// <summary>
/// This node's copy of a shared object: the state that the log confirms, and on top of it the changes that are on their
/// way there. Server code sees both, so an assignment never waits. Browsers are sent only what is confirmed.
/// </summary>
internal sealed class Replica
{
    /// <summary>A replica with nothing in it, with its follower, timer and subscription.</summary>
    private const int EmptyHeapBytes = 3000;

    /// <summary>A pending change apart from its contents.</summary>
    private const int ChangeHeapBytes = 500;

    private readonly Lock gate = new();
    private readonly ObjectBounds bounds;
    private readonly string writer = RandomId.Create();
    private readonly List<Change> pending = [];
    private readonly Queue<(long Position, TaskCompletionSource Done)> waiting = new();
    private readonly RecentChanges recent = new();
    private Writers writers = new();
    private volatile State current = State.Empty;
    private volatile bool isReleased;
    private bool isClosed;
    private long counter;
    private long committed;

    public Replica(string name, SyncMapping mapping, SyncServices services)
    {
        (Mapping, Values, Logger, Callbacks) = (mapping, services.Values, services.Logger, new(services.Logger));
        Log = new(this, new(name, mapping.Lifetime), services);
        bounds = services.Bounds;
        Weigh();
    }

    public SyncMapping Mapping { get; }

    public LeafCodec Values { get; }

    public ILogger Logger { get; }

    public LogFollower Log { get; }

    public ChangeCallbacks Callbacks { get; }

    /// <summary>Woken when <see cref="Current"/> has changed.</summary>
    public Watchers Views { get; } = new();

    /// <summary>Woken when <see cref="Confirmed"/> has changed.</summary>
    public Watchers Browsers { get; } = new();

    public State Current => current;

    /// <summary>Only <see cref="Log"/> moves it on.</summary>
    public Confirmed Confirmed { get; private set; } = new("", 0, State.Empty);

    public object Root => current.Find(State.RootId)!.Node.Facade;

    public bool IsReleased => isReleased;

    public int PendingCount => pending.Count;

    /// <summary>Whether the object has ever had a change.</summary>
    public bool WasChanged => writers.Count > 0;

    /// <summary>What it counts against the node's bound on shared objects.</summary>
    public long HeapBytes { get; private set; }

    public void ThrowIfReleased()
    {
        if (isReleased)
        {
            throw new ObjectDisposedException(Mapping.Name, "This shared object was released, since nobody had it open. Keep its lease for as long as you use it.");
        }
    }

    /// <summary>Offers a first state. Its nodes live on as far as the log turns out to have them.</summary>
    public State Propose(State first) => current = first;

    /// <summary>Fails while changes are on their way to the store.</summary>
    public bool TryRelease()
    {
        lock (gate)
        {
            return isReleased = pending.Count == 0;
        }
    }

    /// <summary>The node no longer holds it.</summary>
    public void Close()
    {
        lock (gate)
        {
            isClosed = true;
            bounds.Pending.Release(pending.Sum(change => change.HeapBytes));
            pending.ForEach(change => change.HeapBytes = 0);
            Weigh();
        }

        Log.Dispose();
    }

    /// <summary>Commits a change of this node's, or with <paramref name="from"/> one of a browser's.</summary>
    /// <exception cref="IOException">The store is away, and too many changes wait for it.</exception>
    public void Commit(IReadOnlyList<Op> ops, Author author, (string Writer, long Counter)? from = null)
    {
        if (ops.Count == 0 && from is null)
        {
            return;
        }

        if (from is null && bounds.Pending.IsExceeded && Log.IsFailing)
        {
            bounds.Pending.Report.Refused("an assignment to a shared object");
            throw new IOException($"This change to a shared {Mapping.Name} was not made. The store can't be reached, and the changes that wait for it fill their share of Limits.MemoryBytes.");
        }

        lock (gate)
        {
            ThrowIfReleased();
            if (from is { } sent && Has(sent.Writer, sent.Counter))
            {
                return;
            }

            var change = new Change(from?.Writer ?? writer, from?.Counter ?? ++counter, author, ops) { Position = ++committed, Implied = ImpliedBy(ops) };
            current = Edit.Run(current, ops);
            change.HeapBytes = ChangeHeapBytes + (change.Entry.Length * 4L) + ops.Sum(op => op.Nodes.Sum(data => (long)data.Places * State.HeapBytesPerPlace));
            bounds.Pending.Take(change.HeapBytes);
            pending.Add(change);
        }

        Views.Wake();
        Log.Send();
    }

    /// <summary>Whether a writer's change is confirmed or on its way.</summary>
    public bool Has(string from, long number)
    {
        lock (gate)
        {
            return number <= writers[from].Counter || pending.FindLast(change => change.Writer == from)?.Counter >= number;
        }
    }

    public Task WhenConfirmedAsync()
    {
        lock (gate)
        {
            if (pending.Count == 0)
            {
                return Task.CompletedTask;
            }

            var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            waiting.Enqueue((committed, done));
            return done.Task;
        }
    }

    public List<Change> FirstPending(int count)
    {
        lock (gate)
        {
            return pending[..Math.Min(count, pending.Count)];
        }
    }

    /// <summary>What a browser needs: the changes after its version, or null if only a snapshot will do.</summary>
    public (Confirmed Now, List<PublicChange>? Missed, WriterMark Mark) Since(string? epoch, long version, string browser)
    {
        lock (gate)
        {
            return (Confirmed, epoch == Confirmed.Epoch ? recent.After(version) : null, writers[browser]);
        }
    }

    /// <summary>The confirmed state as the store keeps it, to be encoded outside the lock.</summary>
    public (Confirmed At, Writers Marks, Func<byte[]> Encode) Snapshot()
    {
        lock (gate)
        {
            var (at, marks) = (Confirmed, writers.Copy());
            return (at, marks, () => StoredFormat.WriteSnapshot(at.State, marks.OldestFirst()));
        }
    }

    /// <summary>Takes in the next stretch of the log. If that throws, nothing has changed.</summary>
    public void Advance(SyncLog log, LogLoss loss)
    {
        var (state, loaded) = log.Snapshot is null ? (Confirmed.State, null) : StoredFormat.ReadSnapshot(this, log.Snapshot);
        var own = FirstPending(log.Entries.Count);
        var reader = new LogReader(this, state, loaded ?? writers, own);
        var applied = log.Entries.Select((entry, index) => reader.Read(entry, log.Version + index + 1)).ToList();
        var isReset = loaded is not null && Confirmed.Epoch.Length > 0;
        var othersWrote = loaded is not null || reader.OwnCount < applied.Count;
        lock (gate)
        {
            if (loaded is not null)
            {
                writers = loaded;
                recent.Restart(log.Version);
            }

            foreach (var (change, _, _) in applied)
            {
                recent.Add(change);
                if (change.Counter > 0)
                {
                    writers.Record(change.Writer, change.Counter);
                }
            }

            // Without room, browsers get a snapshot where that is the smaller.
            if (bounds.Heap.IsExceeded && recent.Bytes > Math.Max(reader.State.Bytes, EmptyHeapBytes))
            {
                recent.Restart(log.Head);
            }

            Confirmed = new(log.Epoch, log.Head, reader.State);
            RemovePending(reader.OwnCount, othersWrote);
            Weigh();
            current = othersWrote || pending.Count == 0 ? pending.Aggregate(reader.State, (at, change) => Edit.Run(at, change.Ops)) : current;
        }

        if (othersWrote)
        {
            Views.Wake();
        }

        Browsers.Wake();
        if (isReset)
        {
            ReportReset(isRollback: loss == LogLoss.Certain || (loss == LogLoss.IfEntriesMiss && reader.MissedTargets > 0));
        }
        else
        {
            applied.ForEach(entry => Callbacks.Report(entry.Effects, entry.Author));
        }

        ReleaseWaiting();
    }

    public void ReportReset(bool isRollback)
    {
        if (isRollback)
        {
            Mapping.ReportRollback(Logger, Log.Name);
        }

        Callbacks.ReportReset(Confirmed.State, isRollback);
    }

    /// <summary>A node that this copy has already keeps its identity, so that the facades which app code holds stay good.</summary>
    public SyncedNode NodeFor(long id, SyncedType type, bool isPrivate) =>
        current.Find(id)?.Node is { } known && known.Type.IsSameAs(type) && known.IsPrivate == isPrivate ? known : new(this, id, type, isPrivate);

    private List<Op> ImpliedBy(IReadOnlyList<Op> ops) => [.. ops.Select(op => current.Find(op.Target)?.Node.Implied).OfType<Op>().Distinct()];

    /// <summary>The log has the first few. If others wrote, it may also have a browser's that went through another node.</summary>
    private void RemovePending(int count, bool othersWrote)
    {
        bounds.Pending.Release(pending.Take(count).Sum(change => change.HeapBytes));
        pending.RemoveRange(0, count);
        if (othersWrote)
        {
            bounds.Pending.Release(pending.Where(writers.Covers).Sum(change => change.HeapBytes));
            pending.RemoveAll(writers.Covers);
        }
    }

    private void Weigh()
    {
        var before = HeapBytes;
        HeapBytes = isClosed ? 0 : EmptyHeapBytes + Confirmed.State.HeapBytes + recent.Bytes + (writers.Count * Writers.HeapBytesEach) + Log.HeapBytes;
        bounds.Heap.Take(HeapBytes - before);
    }

    private void ReleaseWaiting()
    {
        lock (gate)
        {
            var firstOpen = pending.Count == 0 ? long.MaxValue : pending[0].Position;
            while (waiting.TryPeek(out var first) && first.Position < firstOpen)
            {
                waiting.Dequeue().Done.SetResult();
            }
        }
    }
}
