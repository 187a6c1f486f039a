using Tandem.Storage;

namespace Tandem.Sync;

/// <summary>Counts what the files of a folder take on their disk.</summary>
/// <param name="folder">It is measured when the first file is about to change.</param>
/// <param name="limit">By default, half of what the files and the disk's free space then come to.</param>
internal sealed class FileUsage(string folder, long? limit)
{
    /// <summary>The bound on a volume that doesn't say how large it is.</summary>
    private const long UnknownVolume = 16L * 1024 * 1024 * 1024;

    private readonly Lock gate = new();
    private long? used;

    public bool IsFull { get; private set; }

    /// <summary>Does some work on a file, and counts how its size changes.</summary>
    public T Track<T>(string file, Func<T> work)
    {
        Add(0);
        var before = SizeOf(new(file));
        try
        {
            return work();
        }
        finally
        {
            Add(SizeOf(new(file)) - before);
        }
    }

    private static long SizeOf(FileInfo file) => file.Exists ? Disk.SizeOf(file.Length) : 0;

    private void Add(long bytes)
    {
        lock (gate)
        {
            used = (used ?? Directory.CreateDirectory(folder).EnumerateFiles().Sum(SizeOf)) + bytes;
            limit ??= (used + Disk.SpaceAt(folder)?.Free) / 2 ?? UnknownVolume;
            IsFull = used >= limit;
        }
    }
}
