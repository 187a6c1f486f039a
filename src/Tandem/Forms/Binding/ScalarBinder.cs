using System.Globalization;
using Tandem.CompilerServices;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Converts a type that one field holds.</summary>
internal abstract class ScalarBinder : FieldBinder
{
    /// <summary>The <c>type</c> of an input for it.</summary>
    public virtual string InputType => "text";

    /// <summary>The <c>inputmode</c> of a number.</summary>
    public virtual string? Keypad => null;

    /// <summary>The value of a member that was never set.</summary>
    public virtual object? Zero => null;

    /// <summary>Every value that the type has, if they are few.</summary>
    public virtual IEnumerable<(string Value, string Label)>? Options(Translator texts) => null;

    /// <summary>Reads text that is trimmed and not empty. Null if it can't.</summary>
    public abstract object? Parse(string text, Reading reading);

    public virtual string Format(object value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    /// <summary>A field's text as this user writes it. Null if it is the same for everyone.</summary>
    public virtual string? Localize(string text, FieldNode node, Locale locale) => null;

    /// <summary>The zone in which a posted text is meant, for a type that needs one.</summary>
    public virtual TimeZoneInfo? ZoneOf(FieldNode? posted, Reading reading) => null;

    /// <summary>Whether the user has left a field as the page showed it.</summary>
    public virtual bool IsUnchanged(FieldNode held, string[] texts, TimeZoneInfo? zone) => held.Shows(texts);

    /// <summary>Says why some text can't be read.</summary>
    protected virtual string Complaint(string text, string label, Reading reading) => reading.Texts[$"{{0}} must be {Expected}.", label];

    /// <summary>Makes one value of those that several controls of one name sent. Null if they disagree.</summary>
    protected virtual object? Combine(IReadOnlyList<object> values) => values.All(values[0].Equals) ? values[0] : null;

    /// <summary>Reads one of a field's values: null if it is blank, and absent if it can't be read.</summary>
    public virtual object? ReadOne(string text, FieldNode node, string label, Reading reading)
    {
        (text, reading) = (TypedText.Trim(text), reading.For(node));
        return text.Length == 0 ? null : Parse(text, reading) ?? Refuse(node, Complaint(text, label, reading), reading);
    }

    internal override object? Read(FieldNode node, string label, Reading reading)
    {
        if (node.Texts is [var only])
        {
            return (only.Length > 0 ? node.Original : null) ?? ReadOne(only, node, label, reading);
        }

        // An empty hidden input often stands before a checkbox or radio buttons of the same name.
        List<object> values = [.. node.Texts.Where(text => text.Length > 0).Select(text => ReadOne(text, node, label, reading)).OfType<object>()];
        return node.Texts.Length == 0 || values.Contains(BoundValues.Absent) ? BoundValues.Absent
            : values.Count == 0 ? null
            : Combine(values) ?? Refuse(node, reading.Texts["{0} takes one value, but got {1}.", label, values.Count], reading);
    }

    // C# lets Set take a long for an int. Its text is then read like any other.
    internal override FieldNode Write(object value, bool blank) =>
        new() { Texts = [Format(value)], Original = Zero is null || Zero.GetType() == value.GetType() ? value : null, IsInvariant = true };

    internal override FieldNode Merge(FieldNode? held, FieldNode? posted, Reading reading) =>
        FieldMerge.Of(this, held, posted, posted is { Texts: [_, ..] sent } ? sent : AbsentMeansNone ? [] : null, reading);

    private static object Refuse(FieldNode node, string error, Reading reading)
    {
        if (reading.Mode != ReadMode.Quiet)
        {
            node.AddError(error);
        }

        return BoundValues.Absent;
    }
}
