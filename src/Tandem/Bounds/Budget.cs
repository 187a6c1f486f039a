namespace Tandem.Bounds;

/// <summary>The bytes that one <see cref="Holder"/> may hold on this node, and how many it does. Safe from any thread.</summary>
internal sealed class Budget(long limit, LimitReport report)
{
    private long used;

    public long Limit { get; } = limit;

    public long Used => Volatile.Read(ref used);

    public bool IsExceeded => Used > Limit;

    /// <summary>Where the holder says that it dropped or refused something for want of room.</summary>
    public LimitReport Report { get; } = report;

    /// <summary>Counts the bytes if they fit.</summary>
    public bool TryTake(long bytes)
    {
        var before = Used;
        while (before + bytes <= Limit)
        {
            var found = Interlocked.CompareExchange(ref used, before + bytes, before);
            if (found == before)
            {
                return true;
            }

            before = found;
        }

        return false;
    }

    /// <summary>Counts the bytes whether or not they fit. The holder then drops what it can while <see cref="IsExceeded"/>.</summary>
    public void Take(long bytes) => Interlocked.Add(ref used, bytes);

    public void Release(long bytes) => Interlocked.Add(ref used, -bytes);
}
