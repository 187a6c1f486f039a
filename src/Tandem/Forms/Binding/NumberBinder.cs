using System.Globalization;
using System.Numerics;
using Tandem.Languages;

namespace Tandem.Forms;

internal sealed class NumberBinder<T> : ScalarBinder
    where T : INumberBase<T>
{
    private static readonly bool IsWhole = T.IsZero(T.One / (T.One + T.One));

    public override object Zero => T.Zero;

    public override string Keypad => IsWhole ? "numeric" : "decimal";

    internal override string Expected => IsWhole ? "a whole number" : "a number";

    public override object? Parse(string text, Reading reading) =>
        Normalize(text, reading) is { } plain && T.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && T.IsFinite(value)
            && !(T.IsZero(value) && NumberText.HasNonzeroDigits(plain))
            ? value
            : null;

    public override string Format(object value) => Unmistakable(base.Format(value), new(ReadMode.Quiet, default));

    public override string? Localize(string text, FieldNode node, Locale locale)
    {
        if (!node.IsInvariant || IsWhole)
        {
            return null;
        }

        var plain = node.Original is { } value ? base.Format(value) : text;
        return Unmistakable(plain.Replace(".", NumberFormatInfo.CurrentInfo.NumberDecimalSeparator, StringComparison.Ordinal), new(ReadMode.Typed, locale));
    }

    protected override string Complaint(string text, string label, Reading reading)
    {
        text = TypedText.ToAscii(text);
        if (Normalize(text, reading) is not { } plain)
        {
            var thousands = string.Concat(text.Where(c => c is not ('.' or ',')));
            return !NumberText.ReadsTwoWays(text) ? base.Complaint(text, label, reading)
                : IsWhole ? reading.Texts["{0} must be a whole number with no separator, such as {1}.", label, thousands]
                : reading.Texts["{0} could be read in two ways. Type {1}, or {2} for a fraction.", label, thousands, text + "0"];
        }

        var fits = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && (!IsWhole || double.IsInfinity(value) || (double.IsInteger(value) && !plain.Contains('.', StringComparison.Ordinal)));
        return fits ? reading.Texts["{0} is out of range.", label] : base.Complaint(text, label, reading);
    }

    // Where a point groups thousands, 1.234 would not be read back.
    private static string Unmistakable(string text, Reading reading) =>
        !IsWhole && NumberText.ReadsTwoWays(TypedText.ToAscii(text)) && Normalize(text, reading) is null ? text + "0" : text;

    private static string? Normalize(string text, Reading reading) => NumberText.Normalize(TypedText.ToAscii(text), IsWhole, reading);
}
