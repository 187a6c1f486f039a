using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using Tandem.Connections;
using Tandem.Json;
using Tandem.PubSub;

namespace Tandem.History;

/// <summary>A broadcast, or a message of a topic with history. It is encoded once, and all receivers on a node share it.</summary>
/// <param name="Name">The event's name; empty for a topic's message.</param>
/// <param name="Body">The payload.</param>
/// <param name="Time">When it was sent, by its sender's clock.</param>
/// <param name="Except">The key of the member that it leaves out, if any.</param>
/// <param name="Position">Its offset is 0 unless the message is in the history.</param>
internal sealed record FeedMessage(string Name, Body Body, DateTimeOffset Time, string? Except = null, Position Position = default)
{
    private const byte Version = 1;
    private const int HeaderLength = 2 + sizeof(long);

    public static IMessageCodec<FeedMessage> Codec { get; } = new PositionedCodec();

    public bool IsRecorded => Position.Offset > 0;

    /// <summary>The <see cref="EnumNames"/> in the body. They are for the servers, and follow the body in its <see cref="Margin"/>.</summary>
    public byte[]? Names { get; init; }

    /// <summary>What the first receiver made of the message, for the others to use.</summary>
    public object? Shared { get; set; }

    /// <summary>Reads the stored form: version, kind of body, time, name, left-out member, body.</summary>
    public static FeedMessage Read(ReadOnlySpan<byte> bytes, Position position)
    {
        if (bytes is not [Version, var kind, ..])
        {
            throw new InvalidDataException("A message has a format that this release doesn't know.");
        }

        var time = DateTimeOffset.FromUnixTimeMilliseconds(BinaryPrimitives.ReadInt64LittleEndian(bytes[2..]));
        bytes = bytes[HeaderLength..];
        var (name, except) = (ReadText(ref bytes), ReadText(ref bytes));
        var payload = kind == 'n' ? null : bytes.ToArray();
        var (json, names) = kind == 'j' ? Margin.Split(payload) : default;
        var body = new Body(names is null ? payload : json.ToArray(), IsBinary: kind == 'b', IsMarkup: kind == 'm');
        return new(name, body, time, except.Length > 0 ? except : null, position) { Names = names };
    }

    public void Write(IBufferWriter<byte> output)
    {
        var header = output.GetSpan(HeaderLength);
        (header[0], header[1]) = (Version, (byte)(Body.Bytes is null ? 'n' : Body.IsBinary ? 'b' : Body.IsMarkup ? 'm' : 'j'));
        BinaryPrimitives.WriteInt64LittleEndian(header[2..], Time.ToUnixTimeMilliseconds());
        output.Advance(HeaderLength);
        WriteText(output, Name);
        WriteText(output, Except ?? "");
        output.Write(Names is null ? Body.Bytes : Margin.Join(new(Body.Bytes, Names)));
    }

    private static void WriteText(IBufferWriter<byte> output, string text)
    {
        output.Write([checked((byte)Encoding.UTF8.GetByteCount(text))]);
        Encoding.UTF8.GetBytes(text, output);
    }

    private static string ReadText(ref ReadOnlySpan<byte> bytes)
    {
        var text = Encoding.UTF8.GetString(bytes.Slice(1, bytes[0]));
        bytes = bytes[(1 + bytes[0])..];
        return text;
    }

    /// <summary>Between nodes, the position goes before the stored form.</summary>
    private sealed class PositionedCodec : IMessageCodec<FeedMessage>
    {
        public void Write(IBufferWriter<byte> output, FeedMessage message)
        {
            WriteText(output, message.IsRecorded ? message.Position.ToString() : "");
            message.Write(output);
        }

        public FeedMessage Read(ReadOnlyMemory<byte> bytes)
        {
            var rest = bytes.Span;
            var position = Position.Parse(ReadText(ref rest));
            return FeedMessage.Read(rest, position);
        }
    }
}
