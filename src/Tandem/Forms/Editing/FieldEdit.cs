using Tandem.CompilerServices;

namespace Tandem.Forms;

/// <summary>Writes a value that the server has given a member into that member's fields. Those that stay keep their nodes.</summary>
internal sealed class FieldEdit
{
    /// <summary>The fields that were given text.</summary>
    public List<string> Names { get; } = [];

    public bool HasChanged { get; private set; }

    /// <param name="binder">The member's type.</param>
    /// <param name="node">Its fields as they stand.</param>
    /// <param name="before">The fields of its last value, so that only what differs is written. Null writes all.</param>
    /// <param name="after">The fields of its new value.</param>
    /// <param name="name">Its name in the form.</param>
    public void Apply(FieldBinder binder, FieldNode node, FieldNode? before, FieldNode after, string name)
    {
        if (before is null)
        {
            Change(node);
        }

        switch (binder)
        {
            case ModelBinder model:
                foreach (var member in model.Members)
                {
                    var was = before is null ? null : before.Find(member.Name) ?? new();
                    Apply(member.Binder, node.Child(member.Name), was, after.Find(member.Name) ?? new(), model.NameOf(name, member.Name));
                }

                break;
            case RowsBinder rows:
                ApplyRows(rows, node, before, after, name);
                break;
            case DictionaryBinder entries:
                ApplyEntries(entries, node, before, after, name);
                break;
            case var _ when before is null || !before.Texts.SequenceEqual(after.Texts) || !Equals(before.Original, after.Original):
                Change(node);
                node.Start ??= node.Initial();
                node.Former = node.Shown is { } shown ? [shown] : node.Texts;
                node.TakeText(after);
                Names.Add(name);
                break;
        }
    }

    private static bool IsSameItem(FieldNode a, FieldNode b) => a.Original is ValueType ? a.Original.Equals(b.Original) : ReferenceEquals(a.Original, b.Original);

    private void Change(FieldNode node)
    {
        HasChanged = true;
        node.ClearErrors();
    }

    /// <summary>An item that stays keeps its row, with what was typed there.</summary>
    private void ApplyRows(RowsBinder binder, FieldNode node, FieldNode? before, FieldNode after, string name)
    {
        var held = node.Rows.ToList();
        var left = held.Zip(before?.Rows ?? [], (row, was) => (row.Key, row.Node, Was: was.Node)).ToList();
        List<(int? Key, FieldNode Node)> rows = [];
        foreach (var (_, item) in after.Rows)
        {
            if (left.FindIndex(row => IsSameItem(row.Was, item)) is >= 0 and var index)
            {
                var (key, row, was) = left[index];
                left.RemoveAt(index);
                Apply(binder.Row, row, was, item, $"{name}[{key}]");
                rows.Add((key, row));
            }
            else
            {
                rows.Add((null, item));
            }
        }

        if (rows.Select(row => row.Key).SequenceEqual(held.Select(row => (int?)row.Key)))
        {
            return;
        }

        Change(node);
        node.Start ??= node.Initial();
        held.ForEach(row => node.RemoveRow(row.Key));
        var last = -1;
        foreach (var (key, row) in rows)
        {
            // Rows stand in the order of their keys. Where the form doesn't manage them, the app's own names count from zero.
            last = node.NextKey is null ? last + 1 : key > last ? key.Value : node.NextKey++.Value;
            node.PutRow(last, row);
        }

        if (node.NextKey is null)
        {
            Names.Add(name);
        }
    }

    private void ApplyEntries(DictionaryBinder binder, FieldNode node, FieldNode? before, FieldNode after, string name)
    {
        var gone = (before ?? node).Children.Select(child => child.Key).Where(key => after.Find(key) is null).ToList();
        if (gone.Count > 0 || after.Children.Any(child => node.Find(child.Key) is null))
        {
            Change(node);
            node.Start ??= node.Initial();
        }

        foreach (var key in gone)
        {
            node.Remove(key);
            node.NextKey = 0;
            Names.Add(binder.NameOf(name, key));
        }

        foreach (var (key, entry) in after.Children)
        {
            Apply(binder.Entry.Binder, node.Child(key), before?.Find(key), entry, binder.NameOf(name, key));
        }
    }
}
