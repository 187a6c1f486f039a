using System.Diagnostics;

namespace Tandem.Redis;

/// <summary>The topics that this node has published to for at least as long as it may take to notice a failover.</summary>
internal sealed class RecentTopics(int most)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private HashSet<TopicKey> newer = [];
    private HashSet<TopicKey> older = [];
    private long agedAt = Stopwatch.GetTimestamp();

    public void Add(TopicKey topic)
    {
        lock (gate)
        {
            if (newer.Count < most)
            {
                newer.Add(topic);
            }
        }
    }

    /// <summary>Forgets what is old enough. Call it often.</summary>
    public void Age()
    {
        lock (gate)
        {
            if (Stopwatch.GetElapsedTime(agedAt) > Period)
            {
                (older, newer, agedAt) = (newer, [], Stopwatch.GetTimestamp());
            }
        }
    }

    /// <summary>Null if there were too many to remember.</summary>
    public List<TopicKey>? ToList()
    {
        lock (gate)
        {
            return newer.Count < most && older.Count < most ? [.. newer.Union(older)] : null;
        }
    }
}
