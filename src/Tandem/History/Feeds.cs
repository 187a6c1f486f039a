using Tandem.Bounds;
using Tandem.Connections;
using Tandem.Patterns;
using Tandem.PubSub;

namespace Tandem.History;

/// <summary>Gives the topics and channels whose names match a pattern a history.</summary>
internal sealed record RetentionRule(NamePattern Pattern, Retention Retention);

/// <summary>Finds the feed for a name, and keeps one <see cref="Sequencer"/> for each feed with history that this node follows.</summary>
internal sealed partial class Feeds(IEnumerable<RetentionRule> rules, FollowedTopics followed, IServiceProvider provider, ConnectionServices services)
{
    // Of two rules for one pattern, the later holds.
    private readonly RetentionRule[] rules = [.. rules.Reverse().OrderBy(rule => rule.Pattern.Rank, StringComparer.Ordinal)];
    private readonly Dictionary<string, Sequencer> sequencers = [];

    // Late, since the hub records through this.
    public TopicHub Hub => field ??= provider.GetRequiredService<TopicHub>();

    public IHistoryStore Store => field ??= provider.GetRequiredService<IHistoryStore>();

    public ConnectionServices Services => services;

    /// <summary>Told of each message that was not queued for a follower, because too many bytes were.</summary>
    public LimitReport Backlog { get; } = services.Budgets.ReportOf("backlog", "A handler or interceptor is slower than its messages come. Make it quicker, or raise Limits.MaxQueuedBytes.");

    public Feed OfChannel(string name) => new(this, OwnTopic.Of($"channel:{name}", FeedMessage.Codec), RetentionOf(name));

    public Feed OfTopic(string name) => WithHistory(new(this, OwnTopic.Of($"topic:{name}", FeedMessage.Codec), RetentionOf(name)), name);

    public static Feed WithHistory(Feed feed, string name) => feed.Retention is not null
        ? feed
        : throw new InvalidOperationException($"'{name}' has no history. Give it one with AddTandem().WithHistory(pattern, count), for a pattern that matches it.");

    public Retention? RetentionOf(string name)
    {
        foreach (var rule in rules)
        {
            if (rule.Pattern.Matches(name))
            {
                return rule.Retention;
            }
        }

        return null;
    }

    public void Add(Feed feed, Follower follower)
    {
        lock (sequencers)
        {
            if (!sequencers.TryGetValue(feed.Topic.Name, out var sequencer))
            {
                sequencers[feed.Topic.Name] = sequencer = new(feed);
                followed.Add(feed.Topic.Name);
            }

            sequencer.Followers.Add(follower);
        }
    }

    public void Remove(Feed feed, Follower follower)
    {
        lock (sequencers)
        {
            if (sequencers.TryGetValue(feed.Topic.Name, out var sequencer) && sequencer.Followers.Remove(follower))
            {
                sequencers.Remove(feed.Topic.Name);
                followed.Remove(feed.Topic.Name);
                sequencer.Dispose();
            }
        }
    }

    public void LogOutage(Exception exception) => LogOutage(services.Logger, exception);

    [LoggerMessage(LogLevel.Warning, "A history could not be read or announced. Its subscribers catch up once it can.")]
    private static partial void LogOutage(ILogger logger, Exception exception);
}
