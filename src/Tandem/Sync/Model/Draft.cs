using Tandem.CompilerServices;

namespace Tandem.Sync;

/// <summary>A change to one object while it is being made: the state that its maker sees, and the steps that led there.</summary>
internal sealed class Draft
{
    private State start;

    /// <param name="replica">The object.</param>
    /// <param name="outer">The draft that this one will become a part of, if any.</param>
    public Draft(Replica replica, Draft? outer)
    {
        (Replica, start) = (replica, outer?.start ?? replica.Current);
        Edit = outer?.Edit.Fork() ?? new(start);
        IsNested = outer is not null;
    }

    public Replica Replica { get; }

    public Edit Edit { get; private set; }

    public State State => Edit.State;

    public List<Op> Ops { get; } = [];

    private bool IsNested { get; }

    /// <summary>Moves on to the present if the maker has got hold of a node that is younger than this draft.</summary>
    public void Include(SyncedNode node)
    {
        if (!IsNested && Replica.Current is var now && now != start && start.Find(node.Id) is null && now.Find(node.Id) is not null)
        {
            Edit = new Edit(start = now).ApplyAll(Ops);
        }
    }

    public void Add(Op op)
    {
        Ops.Add(op);
        Edit.Apply(op);
    }

    public void Set(SyncedNode node, string key, object? value)
    {
        var data = node.DataIn(State);
        if (value is not null && data.At(key) is SyncedNode held && held.FacadeIfMade == value)
        {
            return;
        }

        var capture = new Capture(Replica, IsPlaced);
        var slot = capture.Slot(node, key, value);

        // Assigning what this draft shows is still a write if somebody else has changed it since.
        if (!Holds(data) || !Holds(node.DataIn(Replica.Current)))
        {
            Do(node, new(OpKind.Set, node.Id) { Key = key, Value = slot, Nodes = capture.Finish() }, data => data.With(key, slot));
        }

        bool Holds(NodeData there) => there.Has(key) && !there.Carried.ContainsKey(key) && Slot.AreEqual(there.At(key), slot);
    }

    public void Delete(SyncedNode node, string key) =>
        Do(node, new(OpKind.Delete, node.Id) { Key = key }, data => data with { Entries = data.Entries.Remove(key) });

    public void Insert(SyncedNode list, int index, object? value)
    {
        var data = list.DataIn(State);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(index, data.Items.Count);
        if (SyncedNode.Of(value) is { } node && node.Replica == Replica && State.Find(node.Id) is { } held && Edit.IsLifted(held.Parent)
            && State.Find(held.Parent) is { } lifted && Edit.CanHold(data, lifted) && Edit.Reaches(list.Id))
        {
            Place(OpKind.PutBack, list, index, lifted.Node, []);
        }
        else
        {
            var capture = new Capture(Replica, IsPlaced);
            Place(OpKind.Insert, list, index, capture.Item(list, index, value), capture.Finish());
        }
    }

    public SyncedNode RemoveAt(SyncedNode list, int index)
    {
        var item = list.DataIn(State).Items[index];
        Do(list, new(OpKind.Remove, item.Id) { Index = index }, data => data with { Items = data.Items.RemoveAt(index) });
        return item;
    }

    public void Move(SyncedNode list, int from, int to) => Place(OpKind.PutBack, list, Math.Min(to, list.DataIn(State).Items.Count - 1), RemoveAt(list, from), []);

    private void Place(OpKind kind, SyncedNode list, int index, SyncedNode item, List<NodeData> nodes)
    {
        var items = list.DataIn(State).Items;
        var isLast = index == Op.End || index == items.Count;
        var op = new Op(kind, list.Id) { Index = isLast ? Op.End : index, Before = isLast ? 0 : items[index].Id, Item = item.Id, Nodes = nodes };
        Do(list, op, data => data with { Items = data.Items.Insert(isLast ? items.Count : index, item) });
    }

    private void Do(SyncedNode node, Op op, Func<NodeData, NodeData> ifRemoved)
    {
        if (State.Find(node.Id) is null)
        {
            node.Leftover = ifRemoved(node.DataIn(State));
        }
        else
        {
            Add(op);
        }
    }

    private bool IsPlaced(SyncedNode node) => node.Replica == Replica ? Edit.Reaches(node.Id) : node.View.Find(node.Id) is not null;
}
