using Tandem.Buffers;
using Tandem.Connections;
using Tandem.History;

namespace Tandem.Channels;

/// <summary>
/// All that goes to one member's client unasked. A broadcast that the member doesn't intercept goes from the sender's
/// thread straight to the connection, with no allocation.
/// </summary>
/// <param name="member">The receiver.</param>
/// <param name="feed">Its channel.</param>
/// <param name="withPositions">Whether the client keeps its place in history.</param>
internal sealed class MemberDelivery(ChannelMember member, Feed feed, bool withPositions) : Follower(feed)
{
    /// <summary>The <see cref="Frame.Number"/> of a push that is a broadcast, which Phoenix's protocol tells apart.</summary>
    public const long Broadcast = 1;

    private readonly Connection connection = member.Connection!;

    /// <summary>With less room than this in its queue, a connection's channels end, so that the connection need not.</summary>
    private readonly long reserve = member.Services.Limits.MaxQueuedBytes / 2;

    /// <summary>Replaced and never changed, since senders read it.</summary>
    private Dictionary<string, Func<FeedMessage, ValueTask<Body?>>>? interceptors;

    /// <summary>Pushes that wait for the join's reply.</summary>
    private List<(string Name, Body Body)>? early = [];

    private bool hasFallenBehind;

    protected override bool IsOver => member.IsStopping;

    /// <summary>The join has been answered, so what was held back can follow.</summary>
    public ValueTask OpenAsync()
    {
        var held = early!;
        early = null;
        held.ForEach(push => Send(push.Name, push.Body));
        return StartAsync();
    }

    public void Push(string name, Body body)
    {
        if (early is not null)
        {
            early.Add((name, body));
        }
        else if (!member.IsClosed)
        {
            Send(name, body);
        }
    }

    public void Intercept<T, TResult>(string name, Func<T, ValueTask<TResult?>> change)
    {
        var json = member.Shared.Json;
        interceptors = new(interceptors ?? [])
        {
            [Payloads.EventName(name)] = async message => json.TryDecode<T>(message, out var payload) && await change(payload) is { } changed ? json.Encode(changed) : null,
        };
    }

    public async ValueTask<LivePresence<T>> WatchPresenceAsync<T>(Func<PresenceChange<T>, ValueTask>? changed, bool tellClient)
    {
        var presence = await LivePresence<T>.StartAsync(member, member.Name, changed, tellClient ? change => Push(Payloads.PresenceDiff, change.Body) : null);
        if (tellClient)
        {
            Push(Payloads.PresenceState, presence.State.Body);
        }

        return presence;
    }

    /// <summary>The reply to <c>$history</c>: a page as this member may see it, and where the next older one ends.</summary>
    public async ValueTask<Body> ReadPageAsync(Position? before, int limit)
    {
        var page = await Feed.ReadBeforeAsync(before, limit, default, bytes: reserve / 2);
        var (entries, bytes, next) = (new Stack<byte[]>(), 0, page.HasOlder ? page.Messages[0] : null);
        foreach (var message in page.Messages.Reverse())
        {
            if (await PayloadOfAsync(message) is { } payload)
            {
                entries.Push(Payloads.EntryOf(message, payload));
                bytes += payload.Length;
            }

            // A page of large messages is cut short, or it would fill the connection's queue.
            if (bytes > reserve / 2 && message.Position.Offset > page.Oldest)
            {
                next = message;
                break;
            }
        }

        using var output = PooledBuffer.Rent();
        output.Write("""{"entries":["""u8);
        foreach (var entry in entries)
        {
            output.Separate();
            output.Write(entry);
        }

        output.Write((byte)']');
        if (next is not null)
        {
            output.WriteKey("before"u8).WriteString(next.Position.ToString());
        }

        output.Write((byte)'}');
        return new(output.ToArray());
    }

    protected override void Post(Func<ValueTask> work) => member.Post(work);

    protected override bool TryDeliverNow(FeedMessage message)
    {
        if (member.IsInDoubt || interceptors?.ContainsKey(message.Name) == true)
        {
            return false;
        }

        if (!member.IsStopping)
        {
            Deliver(message, IsLeftOut(message) ? null : message.Body);
        }

        return true;
    }

    protected override async ValueTask DeliverAsync(FeedMessage message)
    {
        try
        {
            Deliver(message, IsLeftOut(message) ? null : await PayloadOfAsync(message));
        }
        catch when (message.IsRecorded)
        {
            // Or the client would rejoin before this message, and crash on it again.
            await GapAsync(message.Position);
            throw;
        }
    }

    protected override ValueTask GapAsync(Position? next)
    {
        Send(Payloads.Gap, Payloads.PositionOf(next));
        return default;
    }

    protected override void Started(Position start)
    {
        if (withPositions)
        {
            Send(Payloads.At, Payloads.PositionOf(start));
        }
    }

    private bool IsLeftOut(FeedMessage message) => message.Except is { } except && except == member.Key;

    private ValueTask<Body?> PayloadOfAsync(FeedMessage message) =>
        interceptors?.GetValueOrDefault(message.Name) is { } intercept ? intercept(message) : new(message.Body);

    private void Deliver(FeedMessage message, Body? payload)
    {
        if (!withPositions || !message.IsRecorded)
        {
            if (payload is { } plain)
            {
                Send(message.Name, plain, Broadcast);
            }
        }
        else if (payload is { } body)
        {
            Send(Payloads.Entry, new(body == message.Body ? (byte[])(message.Shared ??= Payloads.EntryOf(message, body)) : Payloads.EntryOf(message, body)));
        }
        else
        {
            Started(message.Position);
        }
    }

    private void Send(string name, Body body, long kind = 0)
    {
        // Once one message is skipped, all must be, or the client's position would pass over it.
        if (hasFallenBehind || connection.Outbox.Room < reserve)
        {
            hasFallenBehind = true;
            member.Stop(MemberEnds.TooSlow);
        }
        else
        {
            connection.Send(new(FrameKind.Push, member.Id, kind, name, body));
        }
    }
}
