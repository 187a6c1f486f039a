using Tandem.CompilerServices;

namespace Tandem.Sync;

/// <summary>
/// A shared object at one moment: an immutable trie from ids to nodes. A change copies one path through it, three or four
/// arrays for any size that fits in memory, and shares the rest with the state before.
/// </summary>
internal sealed class State
{
    public const long RootId = 0;

    /// <summary>The objects that stand for a node or a slot, with their share of the trie.</summary>
    public const int HeapBytesPerPlace = 160;

    public static readonly State Empty = new(null, 0, 0);

    private const int Bits = 5;
    private const int Mask = (1 << Bits) - 1;

    /// <summary>Null, a <see cref="NodeData"/>, or an array of such by the next bits of the id.</summary>
    private readonly object? trie;
    private readonly long places;

    private State(object? trie, long bytes, long places) => (this.trie, Bytes, this.places) = (trie, bytes, places);

    /// <summary>Roughly the size of its JSON.</summary>
    public long Bytes { get; }

    /// <summary>Roughly what it takes on the heap, where text is held both as JSON and as a string.</summary>
    public long HeapBytes => (Bytes * 3) + (places * HeapBytesPerPlace);

    public NodeData? Find(long id)
    {
        var at = trie;
        for (var rest = id; at is object?[] branch; rest >>= Bits)
        {
            at = branch[rest & Mask];
        }

        return at is NodeData data && data.Id == id ? data : null;
    }

    public State With(NodeData data, long growth) => new(Put(trie, data.Id, 0, data), Bytes + growth, places + data.Places - (Find(data.Id)?.Places ?? 0));

    public State WithAll(IEnumerable<NodeData> added) => added.Aggregate(this, (state, data) => state.With(data, data.Weight));

    public State Without(NodeData data) => new(Put(trie, data.Id, 0, null), Bytes - data.Weight, places - data.Places);

    /// <summary>A node and all that holds it, up to the root.</summary>
    public IEnumerable<NodeData> Upwards(NodeData start)
    {
        for (var data = start; data is not null; data = Find(data.Parent))
        {
            yield return data;
        }
    }

    /// <summary>A node and all that it holds.</summary>
    public IEnumerable<NodeData> Downwards(long id)
    {
        var waiting = new Queue<long>([id]);
        while (waiting.TryDequeue(out var next))
        {
            var data = Find(next)!;
            yield return data;
            foreach (var (_, slot) in data.Stored)
            {
                if (slot is SyncedNode child)
                {
                    waiting.Enqueue(child.Id);
                }
            }
        }
    }

    /// <summary>The property that a key of a node is, or is inside of, and the object that has it.</summary>
    public (NodeData Owner, SyncedMember? Member) PropertyOf(NodeData data, string key)
    {
        // A removed item outlives its list until the end of the change, and so may have no way up.
        while (data.Kind != NodeKind.Object && Find(data.Parent) is { } parent)
        {
            (data, key) = (parent, data.Key);
        }

        return (data, data.Node.Type.MemberAt(key));
    }

    private static object? Put(object? at, long id, int shift, NodeData? data)
    {
        if (at is null || (at is NodeData same && same.Id == id))
        {
            return data;
        }

        var branch = new object?[Mask + 1];
        if (at is NodeData other)
        {
            branch[(other.Id >> shift) & Mask] = other;
        }
        else
        {
            ((object?[])at).CopyTo(branch, 0);
        }

        var index = (id >> shift) & Mask;
        branch[index] = Put(branch[index], id, shift + Bits, data);
        return data is null && Array.TrueForAll(branch, static child => child is null) ? null : branch;
    }
}
