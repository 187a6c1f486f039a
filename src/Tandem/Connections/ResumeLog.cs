namespace Tandem.Connections;

/// <summary>The numbered frames that the client has not acknowledged. Not thread-safe.</summary>
internal sealed class ResumeLog
{
    /// <summary>A ring this small stays allocated, since a page that is in use always has a frame or two in it.</summary>
    private const int SmallRing = 2;

    private const int WorthLookingUp = 256;

    private Frame[] ring = [];

    /// <summary>The number of the newest frame. Frames count from 1.</summary>
    public long Last { get; private set; }

    public long Acknowledged { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>The weight of the heaviest of the large frames, if there are any.</summary>
    public int Heaviest { get; private set; }

    public ref readonly Frame this[long number] => ref ring[number & (ring.Length - 1)];

    public void Add(in Frame frame)
    {
        if (Last - Acknowledged == ring.Length)
        {
            var larger = new Frame[Math.Max(SmallRing, ring.Length * 2)];
            for (var number = Acknowledged + 1; number <= Last; number++)
            {
                larger[number & (larger.Length - 1)] = this[number];
            }

            ring = larger;
        }

        ring[++Last & (ring.Length - 1)] = frame;
        Bytes += frame.Weight;
        NoteWeight(frame);
    }

    public void Acknowledge(long through)
    {
        // A frame's weight is in its body, which has often left this core's cache. When all go, none needs weighing.
        var isAll = through >= Last;
        var isHeaviestGone = isAll;
        while (Acknowledged < Math.Min(through, Last))
        {
            ref var frame = ref ring[++Acknowledged & (ring.Length - 1)];
            Bytes = isAll ? 0 : Bytes - frame.Weight;
            isHeaviestGone = isHeaviestGone || frame.Weight == Heaviest;
            frame = default;
        }

        if (isHeaviestGone)
        {
            Heaviest = 0;
            for (var number = Acknowledged + 1; number <= Last; number++)
            {
                NoteWeight(this[number]);
            }
        }
    }

    /// <summary>How many of the bodies' bytes are in arrays that <paramref name="counted"/> has already. The others are added to it.</summary>
    public long BytesAmong(HashSet<byte[]> counted)
    {
        var bytes = 0L;
        for (var number = Acknowledged + 1; number <= Last; number++)
        {
            bytes += this[number].Body.Bytes is { Length: > WorthLookingUp } body && !counted.Add(body) ? body.Length : 0;
        }

        return bytes;
    }

    /// <summary>Gives back the room that a burst took.</summary>
    public void Shrink()
    {
        if (Acknowledged == Last && ring.Length > SmallRing)
        {
            ring = [];
        }
    }

    private void NoteWeight(in Frame frame)
    {
        if (frame.IsLarge)
        {
            Heaviest = Math.Max(Heaviest, frame.Weight);
        }
    }
}
