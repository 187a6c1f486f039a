using System.Diagnostics;

namespace Tandem.Redis;

/// <summary>
/// App code subscribes and then loads its state at once, while the subscription is still on its way to Redis. So each
/// publish leaves a mark that soon expires, from which a new subscription learns whether it came too late for a message.
/// Tandem's own features wait for their subscriptions, and need no mark.
/// </summary>
internal sealed class RecentMessages(RedisConnection redis)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(5);

    public void Note(IDatabase database, TopicKey topic)
    {
        if (!topic.IsOwn)
        {
            database.StringSetAsync(KeyOf(topic), 1, Lifetime, When.Always, CommandFlags.FireAndForget);
        }
    }

    /// <summary>Whether a message may have been published since a <see cref="Stopwatch"/> timestamp.</summary>
    public async Task<bool> AnySinceAsync(TopicKey topic, long timestamp)
    {
        if (topic.IsOwn)
        {
            return false;
        }

        var left = await redis.RunAsync(KeyOf(topic), database => database.KeyTimeToLiveAsync(KeyOf(topic), CommandFlags.DemandMaster));

        // Redis counts in whole milliseconds.
        return Lifetime - (left ?? TimeSpan.Zero) <= Stopwatch.GetElapsedTime(timestamp) + TimeSpan.FromMilliseconds(1);
    }

    // In the slot of the topic's channel, so that the mark is there before the message.
    private RedisKey KeyOf(TopicKey topic) => redis.Key("app", topic.Name, ":recent");
}
