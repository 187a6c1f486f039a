using System.Collections.Immutable;
using Tandem.CompilerServices;

namespace Tandem.Sync;

internal enum NodeKind
{
    /// <summary>No node: a <see cref="Leaf"/>.</summary>
    Value,
    Object,
    List,
    Dictionary,

    /// <summary>A place in a list, with one value under the empty key.</summary>
    Item,
}

/// <summary>A value that is replaced whole, with its JSON and the names of the enums in that.</summary>
/// <param name="Value">Null only for one that is carried.</param>
/// <param name="Json">What browsers are sent.</param>
/// <param name="Names">Null if it has no enum.</param>
internal sealed record Leaf(object? Value, byte[] Json, byte[]? Names);

/// <summary>A slot holds null, a <see cref="Leaf"/> or a <see cref="SyncedNode"/>.</summary>
internal static class Slot
{
    public static object? ValueOf(object? slot) => slot is Leaf leaf ? leaf.Value : (slot as SyncedNode)?.Facade;

    public static T ValueOf<T>(object? slot) => slot is null ? default! : (T)ValueOf(slot)!;

    public static bool AreEqual(object? one, object? other) => one == other || (one is Leaf a && other is Leaf b && a.Json.AsSpan().SequenceEqual(b.Json));

    public static int Weigh(string key, object? slot) => key.Length + 4 + ((slot as Leaf)?.Json.Length ?? 16);
}

/// <summary>What one node holds in one state.</summary>
/// <param name="Node">Whose it is.</param>
/// <param name="Parent">The id of the node that holds it; for an item that is out of its list, the one that last did.</param>
/// <param name="Key">Under which the parent holds it.</param>
internal sealed record NodeData(SyncedNode Node, long Parent, string Key)
{
    public const long NoParent = -1;

    private static readonly ImmutableSortedDictionary<string, object?> NoEntries = ImmutableSortedDictionary.Create<string, object?>(StringComparer.Ordinal);

    /// <summary>An object's members, or an item's value. Never changed.</summary>
    public object?[] Slots { get; init; } = [];

    public ImmutableList<SyncedNode> Items { get; init; } = [];

    public ImmutableSortedDictionary<string, object?> Entries { get; init; } = NoEntries;

    /// <summary>
    /// What another release of the app stored under a key, and this one doesn't understand, or only in part. Nobody here
    /// sees it, but it is what the next snapshot gets, until the key is assigned.
    /// </summary>
    public ImmutableSortedDictionary<string, object?> Carried { get; init; } = NoEntries;

    public long Id => Node.Id;

    public NodeKind Kind => Node.Type.Kind;

    public IEnumerable<(string Key, object? Slot)> Contents => Kind switch
    {
        NodeKind.Object => Slots.Select((slot, index) => (Node.Type.Members[index].Key, slot)),
        NodeKind.List => Items.Select(item => ("", (object?)item)),
        NodeKind.Dictionary => Entries.Select(entry => (entry.Key, entry.Value)),
        _ => [("", Slots[0])],
    };

    /// <summary>The contents as the store has them.</summary>
    public IEnumerable<(string Key, object? Slot)> Stored => Carried.IsEmpty
        ? Contents
        : Contents.Where(entry => !Carried.ContainsKey(entry.Key)).Concat(Carried.Select(entry => (entry.Key, entry.Value)));

    public long Weight => Contents.Sum(entry => (long)Slot.Weigh(entry.Key, entry.Slot)) + (Carried.IsEmpty ? 0 : Carried.Sum(entry => (long)Slot.Weigh(entry.Key, entry.Value)));

    /// <summary>Counts the node and its slots, each of which costs about the same on the heap.</summary>
    public int Places => 1 + Slots.Length + Items.Count + Entries.Count + Carried.Count;

    /// <summary>A new node's first data, with the contents in the order of <see cref="Contents"/>.</summary>
    public static NodeData Of(SyncedNode node, long parent, string key, List<(string Key, object? Slot)> contents)
    {
        var empty = new NodeData(node, parent, key);
        return node.Last = node.Type.Kind switch
        {
            NodeKind.List => empty with { Items = [.. contents.Select(entry => (SyncedNode)entry.Slot!)] },
            NodeKind.Dictionary => empty with { Entries = NoEntries.SetItems(contents.Select(entry => KeyValuePair.Create(entry.Key, entry.Slot))) },
            _ => empty with { Slots = [.. contents.Select(entry => entry.Slot)] },
        };
    }

    public bool Has(string key) => Kind != NodeKind.Dictionary || Entries.ContainsKey(key);

    public object? At(string key) => Kind == NodeKind.Dictionary ? Entries.GetValueOrDefault(key) : Slots[SlotOf(key)];

    public NodeData With(string key, object? slot)
    {
        if (Kind == NodeKind.Dictionary)
        {
            return this with { Entries = Entries.SetItem(key, slot) };
        }

        object?[] slots = [.. Slots];
        slots[SlotOf(key)] = slot;
        return this with { Slots = slots };
    }

    /// <summary>Where an item is, or -1. It is usually where the writer saw it.</summary>
    public int IndexOf(long item, int hint = 0) => (uint)hint < Items.Count && Items[hint].Id == item ? hint : Items.FindIndex(other => other.Id == item);

    private int SlotOf(string key) => Kind == NodeKind.Item ? 0 : Node.Type.IndexOf(key);
}
