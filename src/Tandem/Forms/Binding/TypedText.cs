using System.Globalization;
using System.Text;

namespace Tandem.Forms;

/// <summary>Undoes what keyboards and the clipboard do to numbers and dates.</summary>
internal static class TypedText
{
    /// <summary>Removes spaces from both ends, and the invisible marks that come along with pasted text.</summary>
    public static string Trim(string text)
    {
        var (start, end) = (0, text.Length);
        while (start < end && IsPadding(text[start]))
        {
            start++;
        }

        while (start < end && IsPadding(text[end - 1]))
        {
            end--;
        }

        return text[start..end];
    }

    /// <summary>Whether a reader would see nothing: it has only spaces, zero-width characters and the like.</summary>
    public static bool IsInvisible(string text) => text.EnumerateRunes().All(static rune =>
        Rune.IsWhiteSpace(rune) || Rune.GetUnicodeCategory(rune) is UnicodeCategory.Format or UnicodeCategory.Control

        // A joiner, Hangul fillers, Khmer and Mongolian marks, blank Braille and variation selectors count as letters, marks or symbols.
        || rune.Value is 0x34F or 0x115F or 0x1160 or 0x3164 or 0xFFA0 or 0x17B4 or 0x17B5 or (>= 0x180B and <= 0x180F) or 0x2800
            or (>= 0xFE00 and <= 0xFE0F) or (>= 0xE0100 and <= 0xE01EF));

    /// <summary>Replaces the digits, signs and separators of any script with those of ASCII.</summary>
    public static string ToAscii(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        var plain = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes().Where(rune => Rune.GetUnicodeCategory(rune) != UnicodeCategory.Format))
        {
            plain.Append(rune.Value switch
            {
                _ when Rune.IsDigit(rune) => (char)('0' + (int)Rune.GetNumericValue(rune)),
                _ when Rune.IsWhiteSpace(rune) => ' ',
                >= '！' and <= '～' => (char)(rune.Value - '！' + '!'),
                '−' or '–' => '-',
                '\u066B' => '.',
                '\u066C' or '’' => '\'',
                < 128 => (char)rune.Value,
                _ => '?',
            });
        }

        return plain.ToString();
    }

    private static bool IsPadding(char c) => char.IsWhiteSpace(c) || char.GetUnicodeCategory(c) == UnicodeCategory.Format;
}
