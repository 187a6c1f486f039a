using Tandem.CompilerServices;
using Tandem.Events;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Converts a dictionary, whose fields have names such as <c>prices[eu]</c> or <c>addresses[home].city</c>.</summary>
internal sealed class DictionaryBinder(
    ScalarBinder keys,
    ModelMember entry,
    Func<object, IEnumerable<(object Key, object? Value)>> entriesOf,
    Func<IEnumerable<(object Key, object? Value)>, object> collect) : FieldBinder
{
    /// <summary>Starts the name of an entry's node, so that no key is taken for a row's or for a part of a snapshot.</summary>
    private const char Mark = '=';

    /// <summary>Empty brackets are no part of a name.</summary>
    private const string EmptyKey = "%";

    /// <summary>Describes each value.</summary>
    public ModelMember Entry => entry;

    internal override string Expected => $"an object, each value {entry.Binder.Expected}";

    internal override bool IsSimple => false;

    internal override bool HasLockedMembers => entry.Binder.HasLockedMembers;

    public static bool IsEntry(string node) => node is [Mark, ..];

    public static string LabelOf(string node) => node[1..];

    public string NodeOf(object key) => Mark + keys.Format(key);

    /// <summary>The node for a part of a field's name. Null if that is no key.</summary>
    public string? NodeOfPart(string part) => Parse(part == EmptyKey ? "" : Uri.UnescapeDataString(part)) is { } key ? NodeOf(key) : null;

    internal override object Read(FieldNode node, string label, Reading reading) => collect((
        from child in node.Children
        let key = Parse(LabelOf(child.Key))
        where key is not null
        let value = entry.Read(child.Value, LabelOf(child.Key), reading)
        where value != BoundValues.Absent
        select (Key: key, Value: value)).DistinctBy(found => found.Key));

    internal override FieldNode Write(object value, bool blank)
    {
        var node = new FieldNode();
        foreach (var (key, item) in entriesOf(value))
        {
            node.Put(NodeOf(key), entry.Write(item, blank: false));
        }

        return node;
    }

    internal override FieldNode Merge(FieldNode? held, FieldNode? posted, Reading reading)
    {
        // A change may have left the browser before it saw an entry go, and must not bring it back.
        var takesNew = held?.NextKey is null || !reading.IsChange;
        var sent = new FieldNode();
        foreach (var (part, child) in posted?.Children.Where(child => !child.Value.IsAbsent) ?? [])
        {
            var isHeld = held?.Find(part) == child;
            sent.Put(isHeld ? part : NodeOfPart(part) ?? throw new BindingException($"the key of a dictionary's entry must be {keys.Expected}."), child);
        }

        var merged = new FieldNode { NextKey = held?.NextKey, Start = held?.Start };
        foreach (var name in (held?.Children ?? []).Concat(takesNew ? sent.Children : []).Select(child => child.Key).Distinct())
        {
            merged.Put(name, entry.Binder.Merge(held?.Find(name), sent.Find(name), reading));
        }

        return merged;
    }

    internal override FieldBinder? BinderOf(string child) => IsEntry(child) ? entry.Binder : null;

    internal override string NameOf(string name, string child) => $"{name}[{(child.Length == 1 ? EmptyKey : Uri.EscapeDataString(child[1..]))}]";

    internal override void Validate(object value, FieldNode node, IServiceProvider services, Locale locale)
    {
        foreach (var (key, item) in entriesOf(value).Where(found => found.Value is not null))
        {
            entry.Binder.Validate(item!, node.Child(NodeOf(key)), services, locale);
        }
    }

    private object? Parse(string key) => keys.Parse(key, new(ReadMode.Exact, default));
}
