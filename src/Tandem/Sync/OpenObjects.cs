using Tandem.Bounds;
using Tandem.Patterns;

namespace Tandem.Sync;

/// <summary>Keeps a replica in memory.</summary>
internal sealed class Hold(Replica replica, Action release) : IDisposable
{
    private Action? release = release;

    public Replica Replica => replica;

    public void Dispose() => Interlocked.Exchange(ref release, null)?.Invoke();
}

/// <summary>The shared objects that this node holds. Each is loaded once, however many ask at once, and released when unused, or early for want of room.</summary>
internal sealed class OpenObjects(PatternMap<SyncMapping> patterns, SyncServices services, IServiceProvider provider) : ISyncedObjects, IDisposable
{
    /// <summary>At a bound, this part of it is cleared at once, so that not every open has to sort the objects.</summary>
    private const int Slack = 16;

    private readonly Lock gate = new();
    private readonly ObjectBounds bounds = services.Bounds;
    private readonly Dictionary<string, OpenObject> entries = [];
    private readonly Dictionary<SyncMapping, int> counts = [];

    public async ValueTask<SyncedLease<T>> OpenAsync<T>(string name, CancellationToken cancellationToken = default)
        where T : class, ISynced
    {
        var hold = await HoldAsync(name, typeof(T), cancellationToken);
        return new((T)hold.Replica.Root, hold);
    }

    public async Task<Hold> HoldAsync(string name, Type type, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(name);
        var match = patterns.Find(name)
            ?? throw new InvalidOperationException($"No shared object is mapped to '{name}'. Call app.MapSynced<{type.Name}>(pattern) with a pattern that matches it.");
        return match.Target.Type.ClrType == type
            ? (await HoldAsync(name, match, forBrowser: false, cancellationToken))!
            : throw new InvalidOperationException($"'{name}' is mapped to {match.Target.Name}, not to {type.Name}.");
    }

    /// <summary>Returns null if it is for a browser, and objects that are in use take all the room. Server code is never refused.</summary>
    public async Task<Hold?> HoldAsync(string name, PatternMatch<SyncMapping> match, bool forBrowser, CancellationToken cancellationToken)
    {
        OpenObject? entry;
        bool isNew;
        lock (gate)
        {
            isNew = !entries.TryGetValue(name, out entry);
            if (entry is null)
            {
                if (forBrowser && !(TryMakeRoomForOneOf(match.Target) && TryMakeRoom(0, isLarge: false, "to open a shared object")))
                {
                    return null;
                }

                counts[match.Target] = counts.GetValueOrDefault(match.Target) + 1;
                entries[name] = entry = new(name, new(name, match.Target, services));
                using (ExecutionContext.SuppressFlow())
                {
                    entry.Loaded = Task.Run(() => LoadAsync(entry, match), CancellationToken.None);
                }
            }

            entry.Holds++;
        }

        var hold = new Hold(entry.Replica, () => Release(entry));
        try
        {
            await entry.Loaded.WaitAsync(cancellationToken);
        }
        catch
        {
            hold.Dispose();
            throw;
        }

        // Only now is its size known. One object may be over the share by itself, or it could never be opened.
        var size = entry.Replica.HeapBytes;
        if (isNew && forBrowser && bounds.IsLarge(size) && !TryMakeRoom(-size, isLarge: true, "to open a large shared object"))
        {
            hold.Dispose();
            return null;
        }

        TryMakeRoom(0, isLarge: false, refusing: null);
        return hold;
    }

    /// <summary>Drops idle objects if that makes room for some more bytes, and says whether there is room.</summary>
    /// <param name="bytes">On the heap.</param>
    /// <param name="isLarge">Whether they are for a large object.</param>
    /// <param name="refusing">What the caller refuses if there is none, for the log.</param>
    public bool TryMakeRoom(long bytes, bool isLarge, string? refusing)
    {
        var (heap, share) = (bounds.Heap, bounds.LargeShare);
        if (heap.Used + bytes <= (isLarge ? share : heap.Limit))
        {
            return true;
        }

        lock (gate)
        {
            var (large, small) = (0L, 0L);
            foreach (var size in entries.Values.Where(entry => !entry.IsIdle).Select(entry => entry.Replica.HeapBytes))
            {
                (large, small) = bounds.IsLarge(size) ? (large + size, small) : (large, small + size);
            }

            // What server code has put into large objects beyond their share takes nothing from the small ones.
            var limit = heap.Limit + Math.Max(0, large - share);
            var fits = large + small + bytes <= (isLarge ? share : limit);
            var wanted = fits ? Math.Max(bytes, 0) : 0;
            if (heap.Used + wanted > limit)
            {
                DropIdle(entries.Values, heap.Report, () => heap.Used + wanted - limit, heap.Limit / Slack);
            }

            if (!fits && refusing is not null)
            {
                heap.Report.Refused(refusing);
            }

            return fits;
        }
    }

    /// <summary>Completes once all changes so far are in the store.</summary>
    public Task FlushAsync() => Task.WhenAll(All().Select(entry => entry.Replica.WhenConfirmedAsync()));

    public void Dispose() => Array.ForEach(All(), Forget);

    private OpenObject[] All()
    {
        lock (gate)
        {
            return [.. entries.Values];
        }
    }

    private async Task LoadAsync(OpenObject entry, PatternMatch<SyncMapping> match)
    {
        var (replica, mapping) = (entry.Replica, match.Target);
        try
        {
            await using var scope = provider.CreateAsyncScope();
            var context = new SyncedContext(entry.Name, new(match.Values, ""), scope.ServiceProvider);
            var isRolledBack = await replica.Log.StartAsync(async () =>
            {
                if (mapping.Persist && bounds.IsDiskFull)
                {
                    bounds.Disk.Refused("to make a shared object");
                    throw new DiskFullException();
                }

                // The instance that Create made becomes the root, with whatever it holds besides tracked properties.
                var capture = new Capture(replica, static node => node.View.Find(node.Id) is not null, IdRule.DerivedForMembers);
                capture.Node(new(replica, State.RootId, mapping.Type, isPrivate: false), NodeData.NoParent, "", await mapping.Create(context));
                var snapshot = StoredFormat.WriteSnapshot(replica.Propose(State.Empty.WithAll(capture.Finish())), []);
                entry.IsReproducible = mapping.RepeatsLastCreated(snapshot);
                return snapshot;
            });
            mapping.Opened(replica.Root, context);
            if (isRolledBack)
            {
                replica.ReportReset(isRollback: true);
            }

            entry.Timer = services.Core.StartTimer(_ => Tick(entry), null, mapping.Tick, mapping.Tick);
        }
        catch
        {
            Forget(entry);
            throw;
        }
    }

    private void Release(OpenObject entry)
    {
        lock (gate)
        {
            entry.Holds--;
            (entry.WasUsed, entry.LastUsed) = (true, services.Time.GetUtcNow());
        }
    }

    private void Tick(OpenObject entry)
    {
        var (replica, mapping) = (entry.Replica, entry.Replica.Mapping);
        bool mustLook;
        lock (gate)
        {
            // While the store is away, this copy may be the last one.
            var left = mapping.IdleTimeout - (services.Time.GetUtcNow() - entry.LastUsed);
            if (entry.Holds == 0 && left <= TimeSpan.Zero && !replica.Log.IsFailing && TryDrop(entry))
            {
                return;
            }

            // A look renews an object in use, and makes sure that the store has one that is about to be released.
            (mustLook, entry.WasUsed) = (entry.WasUsed || entry.Holds > 0 || (mapping.Persist && left <= mapping.Tick), false);
        }

        if (mustLook)
        {
            replica.Log.Refresh();
        }

        TryMakeRoom(0, isLarge: false, refusing: null);
    }

    private bool TryMakeRoomForOneOf(SyncMapping mapping)
    {
        var before = counts.GetValueOrDefault(mapping);
        if (before < mapping.MaxObjects)
        {
            return true;
        }

        DropIdle(entries.Values.Where(entry => entry.Replica.Mapping == mapping), bounds.Count, () => counts[mapping] + 1 - before, mapping.MaxObjects / Slack);
        if (counts[mapping] == before)
        {
            bounds.Count.Refused("to open a shared object");
        }

        return counts[mapping] < before;
    }

    /// <summary>Of those that cost the same, large objects go first, and then those that were used longest ago.</summary>
    /// <param name="among">The candidates.</param>
    /// <param name="report">Of the bound.</param>
    /// <param name="excess">How far the node is over the bound.</param>
    /// <param name="slack">How much more to clear, as far as that loses nothing.</param>
    private void DropIdle(IEnumerable<OpenObject> among, LimitReport report, Func<long> excess, long slack)
    {
        foreach (var entry in among.Where(entry => entry.IsIdle).OrderBy(entry => (entry.DropCost, !bounds.IsLarge(entry.Replica.HeapBytes), entry.LastUsed)).ToList())
        {
            var isForgotten = entry.DropCost == DropCost.Forgotten;
            if (excess() + (isForgotten ? 0 : slack) <= 0)
            {
                break;
            }

            if (TryDrop(entry))
            {
                report.Dropped(isForgotten ? "an idle shared object that doesn't persist, with its contents" : "an idle shared object, which loses nothing by it");
            }
        }
    }

    private bool TryDrop(OpenObject entry)
    {
        var replica = entry.Replica;
        if (!replica.TryRelease())
        {
            return false;
        }

        // Names that visitors merely try must not pile up in the store.
        if (replica.Log.IsOnlyCopy || (entry.IsReproducible && !replica.WasChanged && replica.Mapping.Persist))
        {
            _ = replica.Log.DeleteAsync();
        }

        Forget(entry);
        foreach (var browser in replica.Browsers.All().OfType<IBrowser>())
        {
            // Not under the lock, since an idle join would close on this thread.
            ThreadPool.UnsafeQueueUserWorkItem(static browser => browser.Evict(), browser, preferLocal: false);
        }

        return true;
    }

    private void Forget(OpenObject entry)
    {
        lock (gate)
        {
            if (entries.GetValueOrDefault(entry.Name) == entry)
            {
                entries.Remove(entry.Name);
                counts[entry.Replica.Mapping]--;
            }
        }

        entry.Timer?.Dispose();
        entry.Replica.Close();
    }
}
