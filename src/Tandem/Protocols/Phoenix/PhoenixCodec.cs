using System.Runtime.InteropServices;
using Tandem.Buffers;
using Tandem.Channels;
using Tandem.Connections;

namespace Tandem.Protocols.Phoenix;

/// <summary>Serves one client of Phoenix Channels, version 2: it numbers the client's frames and joins, and remembers what they were called.</summary>
internal sealed class PhoenixCodec : ICodec
{
    private static readonly JoinEnd Left = JoinEnd.Left with { TellsClient = true };
    private static readonly Failure Unmatched = new(MemberEnds.UnknownChannel, "This topic has not been joined.");

    /// <summary>Taken under the outbox's lock, so nothing of the connection's may be called under it.</summary>
    private readonly Lock gate = new();
    private readonly Dictionary<string, int> joinsByTopic = [];
    private readonly Dictionary<int, PhoenixAddress> joins = [];

    /// <summary>By the number that the answer will carry. What the codec answers itself has a negative one.</summary>
    private readonly Dictionary<long, PhoenixAddress> unanswered = [];
    private long lastSeq;
    private long lastOwnAnswer;
    private int lastJoin;

    /// <summary>What the addresses in <see cref="unanswered"/> hold, and the most that they have been counted as.</summary>
    private long unansweredBytes;
    private long countedBytes = Backlog.Allowance;

    public bool CanResume => false;

    public bool HeedsRefusal => false;

    public ValueTask ReadAsync(ReadOnlyMemory<byte> message, bool isBinary, Link link)
    {
        var (address, name, payload, binary) = isBinary
            ? PhoenixMessage.ReadBinary(message.Span)
            : PhoenixMessage.ReadText(JsonInput.Mend(message).Span, link.Services.Limits.MaxJsonDepth);
        var connection = link.Connection!;
        if (unansweredBytes - countedBytes is > 0 and var more)
        {
            countedBytes += more;
            connection.Footprint.Add(more);
        }

        if (address.Topic == "phoenix" && name == "heartbeat")
        {
            connection.Send(new(FrameKind.Reply, 0, Expect(--lastOwnAnswer, address), null, default));
        }
        else if (name == "phx_join")
        {
            var request = ChannelRequest.Write(address.Topic, isBinary ? "null"u8 : JsonMarshal.GetRawUtf8Value(payload));
            connection.Inbox.Join(Expect(++lastSeq, address), Add(address), ChannelServices.JoinKind, request);
        }
        else if (!TryFind(address, out var join))
        {
            // Its join has been replaced, and the client no longer listens for an answer.
        }
        else if (name == "phx_leave")
        {
            connection.Send(new(FrameKind.Reply, 0, Expect(--lastOwnAnswer, address), null, default));
            connection.Inbox.Leave(++lastSeq, join ?? -1, Left);
        }
        else if (join is { } id)
        {
            connection.Inbox.Event(id, new(name) { Seq = Expect(++lastSeq, address), Payload = payload, Binary = binary });
        }
        else
        {
            connection.Send(Frame.Fail(0, Expect(--lastOwnAnswer, address), Unmatched));
        }

        return default;
    }

    public MessageState Write(in Frame frame, PooledBuffer message)
    {
        lock (gate)
        {
            switch (frame.Kind)
            {
                case FrameKind.Push when joins.TryGetValue(frame.Join, out var join):
                    return PhoenixWriter.Push(message, join, frame.Name!, frame.Body, frame.Number == MemberDelivery.Broadcast);
                case FrameKind.Reply when TakeAddress(frame.Number) is { } to:
                    return PhoenixWriter.Reply(message, to, frame.Body);
                case FrameKind.Failure when TakeAddress(frame.Number) is { } to:
                    _ = ReferenceEquals(joins.GetValueOrDefault(frame.Join), to) ? Remove(frame.Join) : null;
                    return PhoenixWriter.Failure(message, to, frame);
                case FrameKind.End when Remove(frame.Join) is { } ended:
                    return PhoenixWriter.End(message, ended, frame);
                default:
                    return MessageState.Open;
            }
        }
    }

    private long Expect(long answer, PhoenixAddress address)
    {
        lock (gate)
        {
            unanswered[answer] = address;
            unansweredBytes += address.Weight;
            return answer;
        }
    }

    private PhoenixAddress? TakeAddress(long answer)
    {
        unansweredBytes -= unanswered.Remove(answer, out var address) ? address.Weight : 0;
        return address;
    }

    private int Add(PhoenixAddress address)
    {
        lock (gate)
        {
            joins[++lastJoin] = address;
            return joinsByTopic[address.Topic] = lastJoin;
        }
    }

    /// <summary>Fails for a message to an earlier join of the topic. The join is null if the topic has none.</summary>
    private bool TryFind(PhoenixAddress address, out int? join)
    {
        lock (gate)
        {
            join = joinsByTopic.TryGetValue(address.Topic, out var id) ? id : null;
            return join is null || address.JoinRef is null || joins[id].JoinRef is null || address.JoinRef == joins[id].JoinRef;
        }
    }

    private PhoenixAddress? Remove(int id)
    {
        if (joins.Remove(id, out var join) && joinsByTopic.GetValueOrDefault(join.Topic) == id)
        {
            joinsByTopic.Remove(join.Topic);
        }

        return join;
    }
}
