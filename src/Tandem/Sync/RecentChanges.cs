namespace Tandem.Sync;

/// <summary>A confirmed change as browsers may see it.</summary>
/// <param name="Version">The version that it led to.</param>
/// <param name="Writer">Who must hear of it even if it shows nothing.</param>
/// <param name="Counter">The writer's number for it.</param>
/// <param name="Push">The body that all other browsers share.</param>
/// <param name="IsEmpty">Whether it has no step that a browser may see.</param>
internal sealed record PublicChange(long Version, string Writer, long Counter, byte[] Push, bool IsEmpty);

/// <summary>The last changes to an object, for browsers that are a little behind. The others get a snapshot.</summary>
internal sealed class RecentChanges
{
    private const int Capacity = 256 * 1024;
    private const int Overhead = 100;

    private readonly List<PublicChange> changes = [];
    private long bytes;

    /// <summary>No change up to this version is held.</summary>
    private long start;

    public long Bytes => bytes;

    public void Restart(long version)
    {
        changes.Clear();
        (bytes, start) = (0, version);
    }

    public void Add(PublicChange change)
    {
        if (bytes > Capacity)
        {
            var dropped = 0;
            for (; bytes > Capacity / 2; dropped++)
            {
                bytes -= changes[dropped].Push.Length + Overhead;
            }

            changes.RemoveRange(0, dropped);
            start += dropped;
        }

        changes.Add(change);
        bytes += change.Push.Length + Overhead;
    }

    public List<PublicChange>? After(long version) => version >= start && version <= start + changes.Count ? changes[(int)(version - start)..] : null;
}
