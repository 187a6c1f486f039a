using System.Collections;
using Tandem.CompilerServices;

namespace Tandem.Forms;

/// <summary>Converts a collection of simple values: a multi-select, checkboxes of one name, or <c>tags[0]</c> and <c>tags[1]</c>.</summary>
internal sealed class ListBinder(ScalarBinder item, Func<IEnumerable<object?>, object> collect) : FieldBinder
{
    public ScalarBinder Item => item;

    internal override string Expected => $"a list, each item {item.Expected}";

    internal override bool AbsentMeansNone => true;

    internal override object? Read(FieldNode node, string label, Reading reading)
    {
        List<object?> items = [.. TextsOf(node).Select(text => item.ReadOne(text, node, label, reading))];
        if (reading.Mode == ReadMode.Exact && items.Contains(null))
        {
            node.AddError($"{label} must be {Expected}.");
        }

        return collect(items.Where(value => value is not null && value != BoundValues.Absent));
    }

    internal override FieldNode Write(object value, bool blank) => new() { Texts = [.. ((IEnumerable)value).OfType<object>().Select(item.Format)], IsInvariant = true };

    internal override FieldNode Merge(FieldNode? held, FieldNode? posted, Reading reading) => FieldMerge.Of(item, held, posted, posted is null ? [] : [.. TextsOf(posted)], reading);

    private static IEnumerable<string> TextsOf(FieldNode node) => node.Texts.Concat(node.Rows.SelectMany(row => row.Node.Texts));
}
