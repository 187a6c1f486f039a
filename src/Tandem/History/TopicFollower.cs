using System.Runtime.CompilerServices;
using Tandem.Connections;

namespace Tandem.History;

/// <summary>Hands a topic's recorded messages to a view or a channel member.</summary>
internal sealed class TopicFollower(Feed feed, IWorkOwner owner, Func<FeedMessage, ValueTask> handler, Func<Task>? onGap) : Follower(feed)
{
    private static readonly ConditionalWeakTable<object, string> Keys = [];

    public static async ValueTask<IDisposable> StartAsync<T>(
        IWorkOwner owner, Topic<T> topic, Func<HistoryEntry<T>, ValueTask> handler, string? since, int recent, Func<Task>? onGap)
    {
        ArgumentNullException.ThrowIfNull(topic);
        ArgumentOutOfRangeException.ThrowIfNegative(recent);
        var histories = owner.Provider.GetRequiredService<Histories>();
        var follower = owner.Own(new TopicFollower(histories.Feeds.OfTopic(topic.Name), owner, Deliver, onGap));
        await follower.SubscribeAsync(since, recent);
        await follower.StartAsync();
        return follower;

        ValueTask Deliver(FeedMessage message) => histories.EntryOf<T>(message) is { } entry ? handler(entry) : new(onGap?.Invoke() ?? Task.CompletedTask);
    }

    /// <summary>Names a publisher that doesn't want its own message, in a way that survives the trip through the store.</summary>
    public static string? KeyOf(object? publisher) => publisher is null ? null : Keys.GetValue(publisher, static _ => RandomId.Create());

    public override void Dispose()
    {
        base.Dispose();
        owner.Disown(this);
    }

    protected override void Post(Func<ValueTask> work) => owner.Post(work);

    protected override ValueTask DeliverAsync(FeedMessage message) =>
        message.Except is not null && Keys.TryGetValue(owner, out var key) && key == message.Except ? default : handler(message);

    protected override ValueTask GapAsync(Position? next) => onGap is null ? default : new(onGap());
}
