using Tandem.CompilerServices;

namespace Tandem.Sync;

/// <summary>The values are those of the wire and the store.</summary>
internal enum OpKind
{
    Set = 0,
    Delete = 1,
    Insert = 2,
    Remove = 3,

    /// <summary>Puts an item that the same change removed into a list again: together, a move.</summary>
    PutBack = 4,

    /// <summary>Sets one of <see cref="NodeData.Carried"/>. It comes from reading another step, and is never written itself.</summary>
    Carry = -1,
}

/// <summary>One step of a change. It names nodes by id, so it means the same in any later state, or nothing.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Target">The node that changes; for a removal, the item.</param>
internal sealed record Op(OpKind Kind, long Target)
{
    /// <summary>The index that means the end of the list, wherever that is by then.</summary>
    public const int End = -1;

    public string Key { get; init; } = "";

    /// <summary>The slot to set.</summary>
    public object? Value { get; init; }

    /// <summary>The new nodes. Those of an insertion end with its item, as do those of an item that is put back as another type.</summary>
    public IReadOnlyList<NodeData> Nodes { get; init; } = [];

    /// <summary>Where in the list, unless <see cref="Before"/> is still there.</summary>
    public int Index { get; init; }

    /// <summary>The item that is to follow, or 0.</summary>
    public long Before { get; init; }

    /// <summary>The item to insert or put back.</summary>
    public long Item { get; init; }
}

/// <summary>What a step did.</summary>
/// <param name="Op">The step, with the list and the index that it came to.</param>
/// <param name="Before">The state that it met.</param>
/// <param name="Changed">The node that it changed, as it was.</param>
/// <param name="Old">The slot that went.</param>
/// <param name="New">The slot that came.</param>
internal sealed record Effect(Op Op, State Before, NodeData Changed, object? Old, object? New)
{
    /// <summary>What app code would say changed: an item's list rather than the item.</summary>
    public NodeData Holder => Changed.Kind == NodeKind.Item ? Before.Find(Changed.Parent) ?? Changed : Changed;

    public bool IsPrivate => Changed.Node.HidesKey(Op.Key);

    public (NodeData Owner, SyncedMember? Member) Property => Before.PropertyOf(Changed, Op.Key);
}
