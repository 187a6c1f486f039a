using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;
using Tandem.Bounds;
using Tandem.Connections;
using Tandem.PubSub;
using Tandem.Storage;

namespace Tandem.Uploads;

/// <summary>
/// This process's folder of staged uploads. It holds a lock on a file beside the folder, so that another process can
/// tell what a killed one has left behind from what a running one still needs.
/// </summary>
internal sealed partial class StagingArea(IOptions<TandemOptions> options, NodeId node, Budgets budgets, TimeProvider time, ILogger<StagingArea> logger) : IHostedService, IDisposable
{
    private const string Prefix = "tandem-uploads-";
    private const string LockSuffix = ".lock";

    /// <summary>An upload that has had no bytes for this long gives way to others when there is no room.</summary>
    private static readonly TimeSpan IdleTime = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, StagedFile> byTicket = new();
    private readonly Lock gate = new();
    private readonly string parent = Path.GetFullPath(options.Value.UploadFolder ?? Path.GetTempPath());
    private readonly LimitReport report = budgets.ReportOf("staged-uploads", "If real users reach it, raise Limits.MaxStagedBytes, or give UploadFolder a larger disk.");
    private FileStream? folderLock;
    private long stagedBytes;
    private long room = options.Value.Limits.MaxStagedBytes;

    public long Now => time.GetTimestamp();

    private string Folder => Path.Combine(parent, Prefix + node.Value);

    /// <summary>A ticket starts with its node, so that any other can pass the bytes on.</summary>
    public StagedFile Stage(long mostBytes, Action changed)
    {
        // The disk may also hold what the app must go on writing.
        var usable = (Disk.SpaceAt(parent)?.Free + Volatile.Read(ref stagedBytes)) / 4 * 3;
        Volatile.Write(ref room, Math.Min(options.Value.Limits.MaxStagedBytes, usable ?? long.MaxValue));
        var ticket = node.Value + RandomId.Create();
        return byTicket[ticket] = new StagedFile(this, ticket, mostBytes, changed);
    }

    public StagedFile? Find(string ticket) => byTicket.GetValueOrDefault(ticket);

    public string NewPath()
    {
        lock (gate)
        {
            Directory.CreateDirectory(parent);
            folderLock ??= Lock(Folder + LockSuffix, FileMode.CreateNew);
            Disk.CreatePrivateFolder(Folder);
            return Path.Combine(Folder, Guid.NewGuid().ToString("N"));
        }
    }

    /// <summary>Drops stalled uploads, and then finished ones that nobody has consumed, until the bytes fit. The caller must hold no file's lock.</summary>
    public void MakeRoom(long bytes)
    {
        if (Fits(bytes))
        {
            return;
        }

        var idle = byTicket.Values.Where(file => file.Received > 0 && time.GetElapsedTime(file.UsedAt) >= IdleTime);
        var candidates = idle.Select(file => new Evictable<StagedFile>(file, file.Received, file.UsedAt, file.IsWhole ? Usage.Idle : Usage.Never));
        foreach (var victim in Eviction.Order(candidates, Volatile.Read(ref room)).TakeWhile(_ => !Fits(bytes)))
        {
            victim.Item.Evict();
            report.Dropped(victim.Usage == Usage.Never ? "a stalled upload" : "an upload that was never consumed");
        }
    }

    public bool TryReserve(long bytes)
    {
        if (Interlocked.Add(ref stagedBytes, bytes) <= Volatile.Read(ref room))
        {
            return true;
        }

        Release(bytes);
        report.Refused("an upload");
        return false;
    }

    public void Release(long bytes) => Interlocked.Add(ref stagedBytes, -bytes);

    public void Forget(StagedFile file, string? path)
    {
        byTicket.TryRemove(file.Ticket, out _);
        Release(file.Received);
        if (path is not null)
        {
            Attempt(() => File.Delete(path), ReportFailure);
        }
    }

    public void ReportFailure(Exception exception) => LogFailed(logger, exception, parent);

    /// <summary>Deletes the folders whose processes have died.</summary>
    public Task StartAsync(CancellationToken cancellationToken)
    {
        Attempt(() =>
        {
            foreach (var folder in Directory.EnumerateDirectories(parent, Prefix + "*"))
            {
                // A lock that can't be had belongs to a running process, or to another user.
                Attempt(() =>
                {
                    using var abandoned = Lock(folder + LockSuffix, FileMode.Open);
                    Directory.Delete(folder, recursive: true);
                });
            }
        });
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose()
    {
        lock (gate)
        {
            if (folderLock is not null)
            {
                Attempt(() => Directory.Delete(Folder, recursive: true));
                folderLock.Dispose();
            }
        }
    }

    private bool Fits(long bytes) => Volatile.Read(ref stagedBytes) + bytes <= Volatile.Read(ref room);

    private static FileStream Lock(string path, FileMode mode) => new(path, mode, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);

    private static void Attempt(Action change, Action<Exception>? failed = null)
    {
        try
        {
            change();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            failed?.Invoke(exception);
        }
    }

    [LoggerMessage(LogLevel.Error, "An upload could not be staged or deleted in {Folder}.")]
    private static partial void LogFailed(ILogger logger, Exception exception, string folder);
}
