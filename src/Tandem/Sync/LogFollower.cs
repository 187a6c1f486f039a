using Tandem.Connections;
using Tandem.PubSub;

namespace Tandem.Sync;

/// <summary>
/// Keeps a replica and its log in step: appends its changes, reads what other nodes appended, and retries until the
/// store answers. One loop does all of that, and runs only while there is something to do.
/// </summary>
internal sealed partial class LogFollower(Replica replica, SyncKey key, SyncServices services) : ISubscriber<ReadOnlyMemory<byte>>, IDisposable
{
    private const int EntriesPerAppend = 256;

    /// <summary>A log is compacted once it outgrows the object too, so a change pays a constant share of each snapshot.</summary>
    private const int SmallestLogToCompact = 64 * 1024;

    private readonly Lock gate = new();
    private readonly Topic<ReadOnlyMemory<byte>> notices = OwnTopic.Bytes("sync:" + key.Name);
    private IDisposable? subscription;
    private TaskCompletionSource? nextRead;
    private bool isRunning;
    private bool mustRead;
    private bool mustTell;
    private volatile bool isStopped;
    private volatile bool isFailing;
    private long logBytes;

    public string Name => key.Name;

    /// <summary>Whether the last attempt to reach the store failed.</summary>
    public bool IsFailing => isFailing;

    /// <summary>Whether the log is in this node's memory, and ends with the replica.</summary>
    public bool IsOnlyCopy => key.Lifetime is not null && services.Store is LocalSyncStore;

    /// <summary>What the log takes on this node's heap.</summary>
    public long HeapBytes => IsOnlyCopy ? replica.Confirmed.State.Bytes + logBytes : 0;

    /// <summary>Loads the object, or stores the snapshot that <paramref name="create"/> makes. Returns whether the store has lost changes to it.</summary>
    public async Task<bool> StartAsync(Func<Task<byte[]>> create)
    {
        // Notices wait until there is a state to apply them to.
        isRunning = true;
        if (services.Topics.Backplane is not null)
        {
            subscription = services.Topics.Subscribe(notices, this);
            await services.Topics.WhenLiveAsync(notices);
        }

        var log = await services.Store.ReadAsync(key, null, 0);
        mustTell = log is null;
        log ??= await services.Store.CreateAsync(key, RandomId.Create(), await create());

        // A node that holds what is missing must hear of it.
        mustTell |= log.HasLostEntries;
        Advance(log);
        _ = RunAsync();
        return log.HasLostEntries;
    }

    /// <summary>Sends the pending changes. With a store in memory, they are confirmed by the time this returns.</summary>
    public void Send() => Run(read: false);

    /// <summary>Reads what is new, which also renews the object's lifetime in the store.</summary>
    public void Refresh() => Run(read: true);

    /// <summary>Completes once the replica has all that the log held when this was called.</summary>
    public Task CatchUpAsync()
    {
        Task done;
        lock (gate)
        {
            done = (nextRead ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }

        Refresh();
        return done;
    }

    public void Receive(ReadOnlyMemory<byte> message, object? except)
    {
        if (except != this)
        {
            Refresh();
        }
    }

    public void Gap() => Refresh();

    /// <summary>Takes the object out of the store, unless somebody has changed it since this node last read. Never fails.</summary>
    public async Task DeleteAsync()
    {
        try
        {
            await services.Store.DeleteAsync(key, new(replica.Confirmed.Epoch, replica.Confirmed.Version));
        }
        catch (Exception exception)
        {
            LogNotDeleted(services.Logger, exception, replica.Mapping.Name);
        }
    }

    public void Dispose()
    {
        isStopped = true;
        subscription?.Dispose();
    }

    [LoggerMessage(LogLevel.Warning, "A shared {Type} can't follow its store. Its changes wait, and it keeps trying.")]
    private static partial void LogUnreachable(ILogger logger, Exception exception, string type);

    [LoggerMessage(LogLevel.Debug, "A shared {Type} that was never changed could not be deleted, and stays in its store.")]
    private static partial void LogNotDeleted(ILogger logger, Exception exception, string type);

    [LoggerMessage(LogLevel.Warning, "A snapshot of a shared {Type} could not be stored. Its log holds every change.")]
    private static partial void LogNotCompacted(ILogger logger, Exception exception, string type);

    private void Run(bool read)
    {
        lock (gate)
        {
            mustRead |= read;
            if (isRunning)
            {
                return;
            }

            isRunning = true;
        }

        _ = RunAsync();
    }

    private async Task RunAsync()
    {
        Batch.Leave();
        var failures = 0;
        for (var round = 0; TakeWork(out var read, out var waiter); round++)
        {
            // Whoever assigned pays for one round, and is not kept to send what others go on assigning.
            await Task.CompletedTask.ConfigureAwait(round == 1 ? ConfigureAwaitOptions.ForceYielding : ConfigureAwaitOptions.None);
            try
            {
                await (read ? ReadAsync() : Task.CompletedTask);
                waiter?.SetResult();
                await AppendAsync();
                await TellAsync();
                (failures, isFailing) = (0, false);
            }
            catch (Exception exception)
            {
                if (failures == 0)
                {
                    LogUnreachable(services.Logger, exception, replica.Mapping.Name);
                }

                // An append that failed may have arrived all the same.
                isFailing = true;
                Refresh();
                waiter?.TrySetException(exception);
                await Task.Delay(TimeSpan.FromMilliseconds(50 << Math.Min(failures++, 5)), services.Time);
            }
        }
    }

    private bool TakeWork(out bool read, out TaskCompletionSource? waiter)
    {
        lock (gate)
        {
            (read, waiter, mustRead, nextRead) = (mustRead || nextRead is not null, nextRead, false, null);
            return isRunning = waiter is not null || (!isStopped && (read || mustTell || replica.PendingCount > 0));
        }
    }

    private async Task ReadAsync()
    {
        var known = replica.Confirmed;
        var log = await services.Store.ReadAsync(key, known.Epoch, known.Version);
        var loss = LogLoss.None;
        if (log is null || log.Epoch != known.Epoch || log.Head < known.Version)
        {
            // A new epoch is news to the other nodes too, and one of them may hold more than this one.
            mustTell = true;
            (log, loss) = await new LogRepair(replica, key, services).RunAsync(log);
        }

        Advance(log, loss);
    }

    private async Task AppendAsync()
    {
        var entries = replica.FirstPending(EntriesPerAppend).ConvertAll(change => change.Entry);
        if (entries.Count == 0)
        {
            return;
        }

        var known = replica.Confirmed;
        mustTell = true;
        if (await services.Store.AppendAsync(key, known.Epoch, known.Version, entries) == known.Version + entries.Count)
        {
            Advance(new(known.Epoch, known.Version, null, entries));
        }
        else
        {
            await ReadAsync();
        }

        var isTight = IsOnlyCopy ? services.Bounds.Heap.IsExceeded : services.Bounds.IsDiskFull;
        if (logBytes > Math.Max(isTight ? 0 : SmallestLogToCompact, replica.Confirmed.State.Bytes))
        {
            logBytes = 0;
            _ = CompactAsync();
        }
    }

    /// <summary>A notice says only that there is something to read. The log alone gives the order.</summary>
    private async Task TellAsync()
    {
        if (mustTell && subscription is not null)
        {
            await services.Topics.PublishAsync(notices, ReadOnlyMemory<byte>.Empty, except: this, CancellationToken.None);
        }

        mustTell = false;
    }

    private void Advance(SyncLog log, LogLoss loss = LogLoss.None)
    {
        if (log.Snapshot is not null || log.Entries.Count > 0)
        {
            logBytes = (log.Snapshot is null ? logBytes : 0) + log.Entries.Sum(entry => (long)entry.Length);
            replica.Advance(log, loss);
        }
    }

    private async Task CompactAsync()
    {
        var (at, _, encode) = replica.Snapshot();
        try
        {
            var snapshot = await Task.Run(encode);

            // A node that is a moment behind should still find entries, and not have to load the whole object.
            await (subscription is null ? Task.CompletedTask : Task.Delay(TimeSpan.FromSeconds(2), services.Time));
            await (isStopped ? default : services.Store.CompactAsync(key, at.Epoch, at.Version, snapshot));
        }
        catch (Exception exception)
        {
            LogNotCompacted(services.Logger, exception, replica.Mapping.Name);
        }
    }
}
