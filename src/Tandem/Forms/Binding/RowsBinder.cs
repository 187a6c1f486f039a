using System.Collections;
using Tandem.CompilerServices;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Converts a collection of models, whose fields have names such as <c>lines[0].price</c>.</summary>
internal sealed class RowsBinder(ModelBinder row, Func<IEnumerable<object?>, object> collect) : FieldBinder
{
    public ModelBinder Row => row;

    internal override string Expected => $"a list, each item {row.Expected}";

    internal override bool IsSimple => false;

    internal override bool HasLockedMembers => row.HasLockedMembers;

    internal override object? Read(FieldNode node, string label, Reading reading) => collect(node.Rows.Select(item => row.Read(item.Node, label, reading)));

    internal override FieldNode Write(object value, bool blank)
    {
        var node = new FieldNode();
        foreach (var (key, item) in ItemsOf(value).Index())
        {
            node.PutRow(key, row.Write(item, blank));
        }

        return node;
    }

    internal override FieldNode Merge(FieldNode? held, FieldNode? posted, Reading reading)
    {
        // An event may have left the browser before it saw a row come or go. So where the form manages the rows, what
        // is posted can neither drop one nor bring one back.
        var managed = held?.NextKey is null ? [] : held.Rows;
        var added = posted?.Rows.Where(item => item.Key >= (held?.NextKey ?? 0) && !item.Node.IsAbsent) ?? [];
        var merged = new FieldNode { NextKey = held?.NextKey, Start = held?.Start };
        foreach (var (key, _) in managed.Concat(added))
        {
            merged.PutRow(key, row.Merge(held?.FindRow(key), posted?.FindRow(key), reading));
            merged.NextKey = merged.NextKey <= key ? key + 1 : merged.NextKey;
        }

        return merged;
    }

    internal override FieldBinder? BinderOf(string child) => char.IsAsciiDigit(child[0]) ? row : null;

    internal override void Validate(object value, FieldNode node, IServiceProvider services, Locale locale)
    {
        var rows = node.Rows.ToList();
        foreach (var (index, item) in ItemsOf(value).Index())
        {
            // A model that came as JSON has no nodes yet.
            row.Validate(item, index < rows.Count ? rows[index].Node : node.PutRow(index, new()), services, locale);
        }
    }

    private static IEnumerable<object> ItemsOf(object value) => ((IEnumerable)value).OfType<object>();
}
