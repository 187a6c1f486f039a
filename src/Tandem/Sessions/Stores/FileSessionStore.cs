using Tandem.Bounds;
using Tandem.Storage;

namespace Tandem.Sessions;

/// <summary>Keeps sessions in a folder, so that they outlive the process. Beyond its room it deletes those that are needed least.</summary>
internal sealed partial class FileSessionStore : ISessionStore, IDisposable
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromHours(1);

    private readonly SemaphoreSlim[] gates = [.. Enumerable.Range(0, 64).Select(_ => new SemaphoreSlim(1))];
    private readonly Lock evictionGate = new();
    private readonly StorageFolder root;
    private readonly SessionLedger ledger;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly ITimer sweeper;
    private Task eviction = Task.CompletedTask;

    public FileSessionStore(StorageFolder root, IOptions<TandemOptions> options, Budgets budgets, SessionUsage usage, TimeProvider time, ILogger<FileSessionStore> logger)
    {
        (this.root, this.time, this.logger) = (root, time, logger);

        // The default follows memory too, since the ledger has an entry for each session: about 2% of what the smallest takes on disk.
        var limits = options.Value.Limits;
        var room = limits.MaxSessionFileBytes ?? (Math.Min(Disk.SpaceAt(root.Path)?.Total / 8 ?? long.MaxValue / 2, limits.MemoryBytes) * 2);
        var report = budgets.ReportOf("session-files", $"Sessions may take {room} bytes on disk. If real users reach that, raise Limits.MaxSessionFileBytes.");
        ledger = new(new(room, report), usage, SessionFolder.NameOf);

        // The first sweep counts what an earlier process has left.
        sweeper = time.CreateTimer(state => _ = SweepAsync(), null, TimeSpan.Zero, SweepInterval);
    }

    public ValueTask<byte[]?> GetAsync(string sessionId, string key, CancellationToken cancellationToken = default) =>
        UseAsync(sessionId, folder => folder.Get(key), cancellationToken);

    public ValueTask<IReadOnlyList<string>> KeysAsync(string sessionId, CancellationToken cancellationToken = default) =>
        UseAsync<IReadOnlyList<string>>(sessionId, folder => folder.Exists ? folder.Keys() : [], cancellationToken);

    public async ValueTask SetAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        await PutAsync(sessionId, key, value, lifetime, replace: true, cancellationToken);

    public ValueTask<byte[]> GetOrAddAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        PutAsync(sessionId, key, value, lifetime, replace: false, cancellationToken);

    public ValueTask<bool> DeleteAsync(string sessionId, string key, CancellationToken cancellationToken = default) =>
        UseAsync(sessionId, folder => When(folder.Get(key) is not null, () =>
        {
            folder.Delete(key);
            ledger.Measure(folder.Name, folder.Size);
        }), cancellationToken);

    public async ValueTask ClearAsync(string sessionId, CancellationToken cancellationToken = default) => await UseAsync(sessionId, Remove, cancellationToken);

    public ValueTask TouchAsync(string sessionId, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        RenewAsync(sessionId, sessionId, lifetime, cancellationToken);

    public async ValueTask RenewAsync(string sessionId, string newSessionId, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        await UseAsync(sessionId, folder => When(folder.Exists, () =>
        {
            folder.KeepUntil(time.GetUtcNow() + lifetime);
            When(newSessionId != sessionId, () => Directory.Move(folder.Path, SessionFolder.Of(root.Path, newSessionId).Path));
            ledger.Renew(sessionId, newSessionId);
        }), cancellationToken);

    public void Dispose() => sweeper.Dispose();

    private static bool When(bool condition, Action action)
    {
        if (condition)
        {
            action();
        }

        return condition;
    }

    [LoggerMessage(LogLevel.Warning, "Sessions could not be measured or removed in {Folder}.")]
    private static partial void LogUpkeepFailed(ILogger logger, Exception exception, string folder);

    private async ValueTask<byte[]> PutAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, bool replace, CancellationToken token)
    {
        var stored = await UseAsync(sessionId, folder =>
        {
            var known = replace ? null : folder.Get(key);
            ledger.Write(sessionId, folder.SizeWith(key, known ?? value));
            folder.KeepUntil(time.GetUtcNow() + lifetime);
            When(known is null, () => folder.Set(key, value));
            return known ?? value;
        }, token);
        await MakeRoomAsync();
        return stored;
    }

    private bool Remove(SessionFolder folder)
    {
        folder.Remove();
        ledger.Remove(folder.Name);
        return true;
    }

    private ValueTask<T> UseAsync<T>(string sessionId, Func<SessionFolder, T> use, CancellationToken token) =>
        UseAsync(SessionFolder.Of(root.Path, sessionId), use, token);

    /// <summary>Removes the session if it has expired, then uses it. This leaves the caller's thread, which may be a socket's reader.</summary>
    private async ValueTask<T> UseAsync<T>(SessionFolder folder, Func<SessionFolder, T> use, CancellationToken token)
    {
        using var lease = root.Use();
        var gate = gates[(uint)folder.Path.GetHashCode(StringComparison.Ordinal) % gates.Length];
        await gate.WaitAsync(token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            When(!(folder.Expires > time.GetUtcNow()), () => Remove(folder));
            return use(folder);
        }
        finally
        {
            gate.Release();
        }
    }

    /// <summary>Writers wait for this, or they could fill the disk faster than it is emptied.</summary>
    private Task MakeRoomAsync()
    {
        lock (evictionGate)
        {
            return !ledger.IsExceeded ? Task.CompletedTask : eviction.IsCompleted ? eviction = ForEachAsync(ledger.Evict(), Remove) : eviction;
        }
    }

    private async Task SweepAsync()
    {
        await Task.Yield();
        var names = new DirectoryInfo(root.Path).EnumerateDirectories($"*{SessionFolder.Suffix}").Select(folder => folder.Name);
        await ForEachAsync(names, folder => When(folder.Exists, () => ledger.Measure(folder.Name, folder.Size, DateTimeOffset.MaxValue.Ticks - folder.Expires!.Value.Ticks)));
        await MakeRoomAsync();
    }

    private async Task ForEachAsync(IEnumerable<string> names, Func<SessionFolder, bool> use)
    {
        foreach (var folder in names.Select(name => new SessionFolder(root.Path, name)))
        {
            try
            {
                await UseAsync(folder, use, CancellationToken.None);
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or InvalidDataException)
            {
                LogUpkeepFailed(logger, exception, folder.Path);
            }
            catch (ObjectDisposedException)
            {
                return;
            }
        }
    }
}
