namespace Tandem.Bounds;

/// <summary>
/// The last resort for what no budget can weigh: the app's own objects, in its views and in its topics' messages.
/// It tells when the heap is nearly full of objects that are alive.
/// </summary>
internal sealed class HeapWatch(TimeProvider time)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(100);

    private readonly long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private readonly Lock gate = new();
    private long collectedAt;
    private TimeSpan pause;
    private volatile bool wasFull;

    /// <summary>Whether the heap is large enough, garbage included, to give up what is cheap to make again.</summary>
    public bool IsTight => GC.GetTotalMemory(forceFullCollection: false) >= available / 100 * 60;

    public bool IsFull
    {
        get
        {
            if (GC.GetTotalMemory(forceFullCollection: false) < available / 100 * (wasFull ? 70 : 80))
            {
                return wasFull = false;
            }

            lock (gate)
            {
                // Only a collection tells garbage from what is alive. These take a tenth of the time at most.
                if (time.GetElapsedTime(collectedAt) >= pause)
                {
                    var started = time.GetTimestamp();
                    GC.Collect();
                    wasFull = GC.GetTotalMemory(forceFullCollection: false) >= available / 100 * 70;
                    collectedAt = time.GetTimestamp();
                    pause = ShortestPause + (9 * time.GetElapsedTime(started, collectedAt));
                }

                return wasFull;
            }
        }
    }
}
