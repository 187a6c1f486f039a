using System.Globalization;
using System.Text.RegularExpressions;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Reads the separators in a number as people around the world type them, and never guesses.</summary>
internal static partial class NumberText
{
    private const int LongestNumber = 400;

    /// <summary>The number in invariant form without grouping, or null if it is none or could mean two things.</summary>
    public static string? Normalize(string text, bool whole, Reading reading)
    {
        if (text.Length > LongestNumber)
        {
            return null;
        }

        // Only a person would group a number in part, as in 1000,000.
        var isTyped = reading is { Mode: ReadMode.Typed, IsInvariant: false };
        if (Ambiguous().Match(text) is { Success: true, Groups: var parts } && (isTyped || parts["whole"].Length <= 3))
        {
            var mark = parts["mark"].Value;
            var isFraction = StartsFraction(mark, reading.IsInvariant ? NumberFormatInfo.InvariantInfo : NumberFormatInfo.CurrentInfo)
                && (!isTyped || reading.Locale.Languages is not { } languages || StartsFraction(mark, BrowserLanguage.NumbersOf(languages)));
            return isFraction && !whole ? text.Replace(',', '.') : null;
        }

        if (Plain().IsMatch(text))
        {
            return text.Replace(',', '.');
        }

        return Grouped().Match(text) is { Success: true } match
            ? text.Replace(match.Groups["group"].Value, "", StringComparison.Ordinal).Replace(',', '.')
            : null;
    }

    /// <summary>Whether its one separator could group thousands or start a fraction, as in <c>1,234</c>.</summary>
    public static bool ReadsTwoWays(string text) => Ambiguous().IsMatch(text);

    public static bool HasNonzeroDigits(string plain) => plain.TakeWhile(c => c is not ('e' or 'E')).Any(c => c is >= '1' and <= '9');

    // A point is what browsers and programs send, so it stands unless the culture groups with it.
    private static bool StartsFraction(string mark, NumberFormatInfo? culture) =>
        culture is not null && (mark == "." ? culture.NumberGroupSeparator != "." : culture.NumberDecimalSeparator == ",");

    [GeneratedRegex(@"^[+-]?(?<whole>[1-9][0-9]*)(?<mark>[.,])[0-9]{3}\z")]
    private static partial Regex Ambiguous();

    [GeneratedRegex(@"^[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?\z")]
    private static partial Regex Plain();

    // Groups of three, or of two before the last as in India; then a fraction after another separator.
    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<group>[ ',.])(([0-9]{3}\k<group>)*|([0-9]{2}\k<group>)+)[0-9]{3}((?!\k<group>)[.,][0-9]*)?\z")]
    private static partial Regex Grouped();
}
