using System.Collections.Immutable;
using Tandem.CompilerServices;

namespace Tandem.Sync;

/// <summary>
/// Applies the steps of one change to a state. Any step applies to any state, if only by doing nothing, and the result
/// depends on nothing else. That is why nodes which read the same log hold the same object.
/// </summary>
internal sealed class Edit(State start)
{
    /// <summary>Items that were removed and may yet be put back, with the index that each had.</summary>
    private ImmutableDictionary<long, int> lifted = ImmutableDictionary<long, int>.Empty;

    public State State { get; private set; } = start;

    public List<Effect> Effects { get; } = [];

    public static State Run(State start, IEnumerable<Op> ops) => new Edit(start).ApplyAll(ops).Finish();

    public static bool CanHold(NodeData list, NodeData item) =>
        list.Kind == NodeKind.List && list.Node.Type.ClrType == item.Node.Type.ClrType && list.Node.IsPrivate == item.Node.IsPrivate
        && list.Node.Type.Element.IsNullable == item.Node.Type.Element.IsNullable;

    /// <summary>Continues from here without affecting this edit.</summary>
    public Edit Fork() => new(State) { lifted = lifted };

    public bool IsLifted(long item) => lifted.ContainsKey(item);

    /// <summary>Whether the root leads to a node.</summary>
    public bool Reaches(long id) => State.Find(id) is { } data && (lifted.IsEmpty || !State.Upwards(data).Any(above => IsLifted(above.Id)));

    public Edit ApplyAll(IEnumerable<Op> ops)
    {
        foreach (var op in ops)
        {
            Apply(op);
        }

        return this;
    }

    public void Apply(Op op)
    {
        if (op.Kind == OpKind.PutBack)
        {
            PutBack(op);
            return;
        }

        if (State.Find(op.Target) is not { } target || (op.Nodes.Count > 0 && op.Nodes.Any(data => State.Find(data.Id) is not null)))
        {
            return;
        }

        switch (op.Kind)
        {
            case OpKind.Set when target.Node.Type.TypeAt(op.Key) is not null:
            case OpKind.Delete when target.Kind == NodeKind.Dictionary && target.Has(op.Key):
                Replace(op, DropCarried(target, op.Key));
                break;
            case OpKind.Delete when target.Kind == NodeKind.Dictionary:
                DropCarried(target, op.Key);
                break;
            case OpKind.Carry:
                target = DropCarried(target, op.Key);
                State = State.With(target with { Carried = target.Carried.Add(op.Key, op.Value) }, Slot.Weigh(op.Key, op.Value)).WithAll(op.Nodes);
                break;
            case OpKind.Insert when target.Kind == NodeKind.List:
                Insert(op, target, op.Nodes[^1], PlaceOf(op, target));
                State = State.WithAll(op.Nodes);
                break;
            case OpKind.Remove when target.Kind == NodeKind.Item && !IsLifted(target.Id):
                Lift(op, target);
                break;
            default:
                break;
        }
    }

    /// <summary>Ends the change: what was removed and not put back is gone.</summary>
    public State Finish()
    {
        foreach (var item in lifted.Keys)
        {
            Drop(item);
        }

        lifted = lifted.Clear();
        return State;
    }

    private static int PlaceOf(Op op, NodeData list) =>
        op.Before != 0 && list.IndexOf(op.Before, op.Index) is >= 0 and var found ? found : (int)Math.Min((uint)op.Index, (uint)list.Items.Count);

    /// <summary>What happens inside a node that is only carried is no news to anybody here.</summary>
    private void Record(Effect effect)
    {
        if (!effect.Changed.Node.Type.IsCarried)
        {
            Effects.Add(effect);
        }
    }

    private NodeData DropCarried(NodeData data, string key)
    {
        if (data.Carried.TryGetValue(key, out var slot))
        {
            data = data with { Carried = data.Carried.Remove(key) };
            State = State.With(data, -Slot.Weigh(key, slot));
            if (slot is SyncedNode node)
            {
                Drop(node.Id);
            }
        }

        return data;
    }

    private void Replace(Op op, NodeData target)
    {
        var old = target.At(op.Key);
        var had = target.Has(op.Key) ? Slot.Weigh(op.Key, old) : 0;
        Record(new(op, State, target, old, op.Value));
        State = op.Kind == OpKind.Set
            ? State.With(target.With(op.Key, op.Value), Slot.Weigh(op.Key, op.Value) - had).WithAll(op.Nodes)
            : State.With(target with { Entries = target.Entries.Remove(op.Key) }, -had);
        if (old is SyncedNode replaced)
        {
            Drop(replaced.Id);
        }
    }

    private void Insert(Op op, NodeData list, NodeData item, int index)
    {
        Record(new(op with { Target = list.Id, Index = index, Before = 0 }, State, list, null, item.Slots[0]));
        State = State.With(list with { Items = list.Items.Insert(index, item.Node) }, Slot.Weigh("", item.Node));
    }

    private void Lift(Op op, NodeData item)
    {
        var list = State.Find(item.Parent)!;
        var index = list.IndexOf(item.Id, op.Index);
        Record(new(op with { Index = index }, State, list, item.Slots[0], null));
        State = State.With(list with { Items = list.Items.RemoveAt(index) }, -Slot.Weigh("", item.Node));
        lifted = lifted.Add(item.Id, index);
    }

    /// <summary>An item whose new list has gone, or has moved into the item itself, returns to its old place rather than vanish.</summary>
    private void PutBack(Op op)
    {
        if (State.Find(op.Item) is not { } item || !lifted.TryGetValue(item.Id, out var oldIndex))
        {
            return;
        }

        var list = State.Find(op.Target);
        if (op.Nodes.Count > 0 && list is not null && Reaches(list.Id))
        {
            // It moves between a list that this release knows and one that it carries, and so gets other nodes of the same ids.
            Drop(item.Id);
            lifted = lifted.Remove(item.Id);
            Apply(op with { Kind = OpKind.Insert });
            return;
        }

        var fits = list is not null && CanHold(list, item) && Reaches(list.Id);
        if ((fits ? list : State.Find(item.Parent)) is { } home && !State.Upwards(home).Any(above => above.Id == item.Id))
        {
            Insert(op, home, item, fits ? PlaceOf(op, home) : Math.Min(oldIndex, home.Items.Count));
            State = State.With(item with { Parent = home.Id }, 0);
            lifted = lifted.Remove(item.Id);
        }
    }

    private void Drop(long id)
    {
        foreach (var data in State.Find(id) is null ? [] : State.Downwards(id))
        {
            data.Node.Last = data;
            State = State.Without(data);
        }
    }
}
