using System.Collections.Concurrent;

namespace Tandem.History;

/// <summary>The histories that someone on this node follows. A store that is short of room takes from these last.</summary>
internal sealed class FollowedTopics
{
    private readonly ConcurrentDictionary<string, bool> topics = new();

    public bool Contains(string topic) => topics.ContainsKey(topic);

    public void Add(string topic) => topics[topic] = true;

    public void Remove(string topic) => topics.TryRemove(topic, out _);
}
