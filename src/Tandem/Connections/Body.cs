using System.Buffers.Text;
using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>The encoded body of a frame. Its bytes never change, so many connections can share them.</summary>
/// <param name="Bytes">Unindented UTF-8 JSON, or raw bytes; <see langword="null"/> for no body.</param>
/// <param name="IsBinary">Whether the bytes are raw.</param>
/// <param name="IsMarkup">Whether the bytes are a JSON string that holds rendered markup.</param>
internal readonly record struct Body(byte[]? Bytes, bool IsBinary = false, bool IsMarkup = false)
{
    public int Length => Bytes?.Length ?? 0;

    /// <summary>Adds it to an open JSON array that has items: nothing, the JSON, or a base64 string and a 1.</summary>
    public void WriteAsItems(PooledBuffer message) => WriteAsItems(message, 0, Length);

    /// <summary>Adds the share of those items that the bytes from <paramref name="start"/> to <paramref name="end"/> make.</summary>
    public void WriteAsItems(PooledBuffer message, int start, int end)
    {
        if (IsBinary)
        {
            message.Write(start == 0 ? ",\""u8 : []);
            Base64.EncodeToUtf8(Bytes.AsSpan(start..end), message.GetSpan(Base64.GetMaxEncodedToUtf8Length(end - start)), out _, out var written);
            message.Advance(written);
            message.Write(end == Length ? "\",1"u8 : []);
        }
        else if (Bytes is not null)
        {
            message.Write(start == 0 ? ","u8 : []);
            message.Write(Bytes.AsSpan(start..end));
        }
    }

    /// <summary>Where a part that takes at most so many bytes as text ends: never inside a character, or a group of base64.</summary>
    public int EndOfPart(int start, int most)
    {
        var end = Math.Min(Length, start + (IsBinary ? most / 4 * 3 : most));
        while (!IsBinary && end < Length && end > start + 1 && Bytes![end] is >= 0x80 and < 0xC0)
        {
            end--;
        }

        return end;
    }
}
