namespace Tandem.Json;

/// <summary>
/// Puts a <see cref="StoredJson"/> into a format that is a bare JSON value, as a session's value and a topic's message are.
/// Tandem 0.1.0 refuses anything after the value but white space. So the names follow as white space: for each of their bits,
/// from the highest, a space for 0 or a tab for 1. The result is still one valid JSON value, and one atomic write.
/// </summary>
internal static class Margin
{
    private const byte Zero = (byte)' ';
    private const byte One = (byte)'\t';
    private const int Bits = 8;

    public static byte[] Join(StoredJson value)
    {
        var json = value.Json.Span[..EndOfValue(value.Json.Span)];
        var names = value.Names ?? [];
        var bytes = new byte[json.Length + (names.Length * Bits)];
        json.CopyTo(bytes);
        for (var bit = 0; bit < names.Length * Bits; bit++)
        {
            bytes[json.Length + bit] = (names[bit / Bits] & (0x80 >> (bit % Bits))) == 0 ? Zero : One;
        }

        return bytes;
    }

    public static StoredJson Split(ReadOnlyMemory<byte> bytes)
    {
        var end = EndOfValue(bytes.Span);
        var margin = bytes.Span[end..];
        var names = margin.IsEmpty ? [] : new byte[margin.Length / Bits];
        for (var bit = 0; bit < names.Length * Bits; bit++)
        {
            names[bit / Bits] |= (byte)(margin[bit] == One ? 0x80 >> (bit % Bits) : 0);
        }

        // A converter that writes raw JSON may have left white space that means nothing.
        return new(bytes[..end], names is [(byte)'{', .., (byte)'}'] ? names : null);
    }

    private static int EndOfValue(ReadOnlySpan<byte> json) => json.LastIndexOfAnyExcept(Zero, One) + 1;
}
