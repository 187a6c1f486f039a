using Tandem.Buffers;
using Tandem.Connections;

namespace Tandem.Protocols.Native;

/// <summary>Tandem's own protocol, as docs/protocol.md describes it.</summary>
internal sealed class NativeCodec : ICodec
{
    public const int Version = 1;

    public static readonly NativeCodec Instance = new();

    public bool CanResume => true;

    public async ValueTask ReadAsync(ReadOnlyMemory<byte> message, bool isBinary, Link link)
    {
        while (!message.IsEmpty && !link.IsRejected)
        {
            var end = message.Span.IndexOf((byte)'\n');
            var line = end < 0 ? message : message[..end];
            message = end < 0 ? default : message[(end + 1)..];
            if (line.Span is [PartLine.Mark, ..])
            {
                await ReadPartAsync(PartLine.Read(line), link);
            }
            else if (!line.IsEmpty && ReadFrame(line, link) is { } hello)
            {
                await link.HelloAsync(hello);
            }
        }
    }

    public MessageState Write(in Frame frame, PooledBuffer message)
    {
        WriteHead(frame, message.Length > 0 ? "\n["u8 : "["u8, message);
        frame.Body.WriteAsItems(message);
        message.Write((byte)']');
        return MessageState.Open;
    }

    public int WritePart(in Frame frame, long number, int start, PooledBuffer message)
    {
        var end = frame.Body.EndOfPart(start, Frame.PartBytes);
        PartLine.WritePrefix(message, number, start, end, frame.Body.Length);
        if (start == 0)
        {
            WriteHead(frame, "["u8, message);
        }

        frame.Body.WriteAsItems(message, start, end);
        message.Write(end == frame.Body.Length ? "]"u8 : []);
        return end;
    }

    private static Hello? ReadFrame(ReadOnlyMemory<byte> frame, Link link)
    {
        var hello = new FrameReader(JsonInput.Mend(frame).Span, link).Read();
        PooledBuffer.ReleaseParserArray(frame.Length);
        return hello;
    }

    private static ValueTask ReadPartAsync(in Part part, Link link)
    {
        var connection = link.Connection ?? throw new InvalidDataException("The first frame must be a hello.");
        using var whole = connection.Inbox.Add(part, link);
        return whole is null || ReadFrame(whole.Memory, link) is null ? link.ProgressAsync() : throw new InvalidDataException("A transport says hello once.");
    }

    private static void WriteHead(in Frame frame, ReadOnlySpan<byte> opening, PooledBuffer message)
    {
        message.Write(opening);
        message.Write((byte)('0' + (byte)frame.Kind));
        if (frame.Kind is FrameKind.Reply or FrameKind.Failure or FrameKind.Push or FrameKind.End)
        {
            message.WriteItem(frame.Join);
        }

        if (frame.Kind is not (FrameKind.Welcome or FrameKind.Close or FrameKind.Push or FrameKind.End))
        {
            message.WriteItem(frame.Number);
        }

        if (frame.Kind is FrameKind.Push or FrameKind.Call)
        {
            message.WriteItem(frame.Name);
        }
    }
}
