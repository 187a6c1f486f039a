using Tandem.Connections;

namespace Tandem.History;

/// <summary>A retained message, as a local store holds it.</summary>
internal readonly record struct TimedMessage(DateTimeOffset Time, byte[] Bytes);

/// <summary>One topic's retained messages. For one thread at a time.</summary>
internal sealed class TopicLog(string topic, Position head)
{
    /// <summary>The objects and list entries around a topic, and around each message.</summary>
    private const int TopicOverhead = 512, MessageOverhead = 96;

    private readonly List<TimedMessage> messages = [];

    /// <summary>How many items at the list's front are dropped. They are removed in bulk, so that an append costs O(1).</summary>
    private int dropped;

    public string Topic => topic;

    public Position Head { get; private set; } = head;

    public required Retention Retention { get; set; }

    public DateTimeOffset UsedAt { get; set; }

    /// <summary>Whether messages for it are on their way to the disk, so that it must keep its epoch and head.</summary>
    public bool IsPinned { get; set; }

    public int Count => messages.Count - dropped;

    /// <summary>The memory that it takes.</summary>
    public long Bytes { get; private set; } = TopicOverhead + (2L * topic.Length);

    public static Position NewEpoch() => new(RandomId.Create()[..8], 0);

    public TimedMessage[] ToArray() => [.. messages.Skip(dropped)];

    public Position Append(TimedMessage message)
    {
        messages.Add(message);
        Bytes += MessageOverhead + message.Bytes.Length;
        return Head = Head with { Offset = Head.Offset + 1 };
    }

    public HistorySlice Read(HistoryRange range)
    {
        var (oldest, end) = (Head.Offset - Count + 1, Head.Offset + 1);
        var (offset, step) = range.Backward ? (Math.Min(range.Offset, end) - 1, -1) : (Math.Max(Math.Min(range.Offset, end) + 1, oldest), 1);
        var found = new List<StoredMessage>();
        for (long bytes = 0; offset >= oldest && offset < end && found.Count < range.Limit && bytes < range.Bytes; offset += step)
        {
            found.Add(new(offset, messages[dropped + (int)(offset - oldest)].Bytes));
            bytes += found[^1].Bytes.Length;
        }

        if (range.Backward)
        {
            found.Reverse();
        }

        return new(Head, oldest, found);
    }

    /// <summary>Drops what the retention no longer covers.</summary>
    public void Expire(DateTimeOffset now)
    {
        while (Count > Retention.Count || (Count > 0 && now - messages[dropped].Time > Retention.Age))
        {
            DropOldest();
        }
    }

    public void DropOldest()
    {
        Bytes -= MessageOverhead + messages[dropped].Bytes.Length;
        messages[dropped++] = default;
        if (dropped > Count)
        {
            messages.RemoveRange(0, dropped);
            dropped = 0;
            if (messages.Count < messages.Capacity / 4)
            {
                messages.TrimExcess();
            }
        }
    }
}
