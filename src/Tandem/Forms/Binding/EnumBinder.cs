using System.ComponentModel.DataAnnotations;
using System.Globalization;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Reads an enum from a member's name or number. A number that no member has is refused.</summary>
internal sealed class EnumBinder<T>(bool flags, (T Value, string Name, DisplayAttribute? Display)[] members) : ScalarBinder
    where T : struct, Enum
{
    public override object Zero => default(T);

    internal override string Expected => $"one of {Names}";

    internal override bool AbsentMeansNone => flags;

    private string Names => string.Join(", ", members.Select(member => member.Name));

    public override IEnumerable<(string Value, string Label)> Options(Translator texts) => members
        .Where(member => !flags || ulong.IsPow2(Bits(member.Value)))
        .DistinctBy(member => member.Value)
        .Select(member => (Format(member.Value), new DisplayTexts(member.Display, typeof(T), texts).Label(FieldNames.Humanize(member.Name))));

    public override object? Parse(string text, Reading reading)
    {
        if (flags && text.Contains(',', StringComparison.Ordinal))
        {
            object?[] parts = [.. text.Split(',', StringSplitOptions.TrimEntries).Select(part => Parse(part, reading))];
            return parts.Contains(null) ? null : Combine(parts!);
        }

        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number))
        {
            var bits = (ulong)number;
            var known = flags ? (bits & ~Union(members.Select(member => member.Value))) == 0 : members.Any(member => Bits(member.Value) == bits);
            return known ? System.Enum.ToObject(typeof(T), bits) : null;
        }

        var index = Array.FindIndex(members, member => member.Name == text);
        index = index >= 0 ? index : Array.FindIndex(members, member => FieldNames.Comparer.Equals(member.Name, text));
        return index >= 0 ? members[index].Value : null;
    }

    internal override FieldNode Write(object value, bool blank) => !flags ? base.Write(value, blank) : new()
    {
        Texts = [.. members.Where(member => ulong.IsPow2(Bits(member.Value)) && ((T)value).HasFlag(member.Value)).Select(member => Format(member.Value))],
    };

    protected override string Complaint(string text, string label, Reading reading) => reading.Texts["{0} must be one of {1}.", label, Names];

    protected override object? Combine(IReadOnlyList<object> values) =>
        flags ? System.Enum.ToObject(typeof(T), Union(values.Cast<T>())) : base.Combine(values);

    private static ulong Union(IEnumerable<T> values) => values.Aggregate(0UL, (all, value) => all | Bits(value));

    private static ulong Bits(T value) => value.GetTypeCode() == TypeCode.UInt64
        ? Convert.ToUInt64(value, CultureInfo.InvariantCulture)
        : (ulong)Convert.ToInt64(value, CultureInfo.InvariantCulture);
}
