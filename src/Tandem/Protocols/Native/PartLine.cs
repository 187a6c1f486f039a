using System.Buffers.Text;
using Tandem.Buffers;
using Tandem.Connections;

namespace Tandem.Protocols.Native;

/// <summary>The line <c>+frame,start,end,total:text</c>, which carries a piece of a large frame.</summary>
internal static class PartLine
{
    public const byte Mark = (byte)'+';

    public static Part Read(ReadOnlyMemory<byte> line)
    {
        var at = 1;
        var (frame, start, end, total) = (Number(','), Number(','), Number(','), Number(':'));
        return start >= 0 && start < end && end <= total ? new(frame, start, end, total, line[at..]) : throw Malformed();

        long Number(char separator)
        {
            var rest = line.Span[at..];
            if (!Utf8Parser.TryParse(rest, out long number, out var length) || length == rest.Length || rest[length] != separator)
            {
                throw Malformed();
            }

            at += length + 1;
            return number;
        }
    }

    public static void WritePrefix(PooledBuffer message, long frame, int start, int end, int total)
    {
        message.Write(Mark);
        message.WriteNumber(frame);
        message.WriteItem(start);
        message.WriteItem(end);
        message.WriteItem(total);
        message.Write((byte)':');
    }

    private static InvalidDataException Malformed() => new("A part of a frame was malformed.");
}
