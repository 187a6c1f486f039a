using Tandem.PubSub;

namespace Tandem.Channels;

/// <summary>Brings a topic's messages into a channel member's mailbox.</summary>
internal sealed class MemberSubscription<T> : ISubscriber<T>, IDisposable
{
    private readonly ChannelMember member;
    private readonly IDisposable subscription;
    private readonly Func<Task>? onGap;
    private Func<T, ValueTask>? handler;

    public MemberSubscription(ChannelMember member, Topic<T> topic, Func<T, ValueTask> handler, Func<Task>? onGap)
    {
        (this.member, this.handler, this.onGap) = (member, handler, onGap);
        subscription = member.Shared.Feeds.Hub.Subscribe(topic, this);
        member.Own(this);
    }

    public void Receive(T message, object? except)
    {
        if (except != member)
        {
            member.Post(() => handler?.Invoke(message) ?? default);
        }
    }

    public void Gap() => member.Post(() => handler is null || onGap is null ? default : new(onGap()));

    public void Dispose()
    {
        handler = null;
        subscription.Dispose();
        member.Disown(this);
    }
}
