using System.Diagnostics;

namespace Tandem.Sessions;

/// <summary>
/// The folder that the app chose for what must outlive the process. It is a service only if the app chose one. The stores
/// remember what their files hold, so one process at a time may have it. The system frees the lock of one that is killed.
/// </summary>
internal sealed partial class StorageFolder(string path) : IDisposable
{
    private const string LockName = "tandem.lock";

    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>Guards the two fields below, and is pulsed when a use ends.</summary>
    private readonly object gate = new();
    private int uses;
    private bool isReleased;

    private FileStream? held;

    /// <summary>It is created if need be.</summary>
    public string Path { get; } = Directory.CreateDirectory(path).FullName;

    /// <summary>Takes the folder, blocking until another process has let go of it.</summary>
    /// <param name="patience">How long to wait, by the real clock.</param>
    /// <param name="logger">Hears of a wait.</param>
    /// <exception cref="IOException">The other process did not let go.</exception>
    public StorageFolder Take(TimeSpan patience, ILogger logger)
    {
        held = TryLock() ?? WaitForLock(patience, logger);

        // .NET goes on without a lock where the file system has none.
        using var second = TryLock();
        if (second is not null)
        {
            LogNoLocks(logger, Path);
        }

        return this;
    }

    /// <summary>Keeps the folder this process's until the result is disposed of.</summary>
    /// <exception cref="ObjectDisposedException">The app has stopped, so the folder may be a successor's by now.</exception>
    public Lease Use()
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(isReleased, this);
            uses++;
            return new(this);
        }
    }

    /// <summary>Lets go of the folder, once the work that has begun is done.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            isReleased = true;
            while (uses > 0)
            {
                Monitor.Wait(gate);
            }

            held?.Dispose();
        }
    }

    [LoggerMessage(LogLevel.Information, "Another process is using {Folder}. Waiting up to {Seconds} s for it to stop.")]
    private static partial void LogWaiting(ILogger logger, string folder, double seconds);

    [LoggerMessage(LogLevel.Warning, "Files in {Folder} can't be locked, so nothing keeps a second process out of it. Two at once lose data: never let deploys overlap.")]
    private static partial void LogNoLocks(ILogger logger, string folder);

    private FileStream WaitForLock(TimeSpan patience, ILogger logger)
    {
        LogWaiting(logger, Path, patience.TotalSeconds);
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < patience;)
        {
            Thread.Sleep(RetryInterval);
            if (TryLock() is { } file)
            {
                return file;
            }
        }

        throw new IOException(
            $"Another process is using the folder {Path}, and has not let go of it within {patience.TotalSeconds:0} s. UseFileStorage serves one process "
            + "at a time, since two would overwrite each other's data. Stop the other process first, give each app a folder of its own, or share data with UseRedis.");
    }

    // The file is never deleted, or two processes could each lock a file of that name.
    private FileStream? TryLock()
    {
        try
        {
            return new(System.IO.Path.Combine(Path, LockName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException exception) when (IsLockedOut(exception))
        {
            return null;
        }
    }

    /// <summary>A sharing violation on Windows, and elsewhere EWOULDBLOCK. Any other error, such as a read-only volume's, is reported as it is.</summary>
    private static bool IsLockedOut(IOException exception) =>
        exception.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);

    internal readonly struct Lease(StorageFolder folder) : IDisposable
    {
        public void Dispose()
        {
            lock (folder.gate)
            {
                folder.uses--;
                Monitor.PulseAll(folder.gate);
            }
        }
    }
}
