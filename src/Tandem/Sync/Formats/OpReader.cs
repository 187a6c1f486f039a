using System.Text.Json;
using Tandem.Buffers;
using Tandem.Json;

namespace Tandem.Sync;

/// <summary>Reads a step. Its types come from the state that it meets, so each must be applied before the next is read.</summary>
internal static class OpReader
{
    /// <summary>Returns nothing for a step that can do nothing, such as an edit of an item that has been removed, and several for one with parts to carry.</summary>
    /// <exception cref="Refusal">It is a browser's, and not allowed.</exception>
    public static List<Op> Read(Replica replica, JsonElement json, Edit edit, bool fromBrowser)
    {
        var op = new Op((OpKind)json[0].GetInt32(), json[1].GetInt64());
        op = op.Kind switch
        {
            OpKind.Set or OpKind.Delete => op with { Key = json[2].GetString() ?? throw new FormatException("A key is null.") },
            OpKind.Remove => op with { Index = json[2].GetInt32() },
            OpKind.Insert or OpKind.PutBack => op with { Index = json[2].GetInt32(), Before = json[3].GetInt64(), Item = json[4].GetInt64() },
            _ => throw new FormatException($"{op.Kind} is no kind of step."),
        };
        var state = edit.State;
        if (state.Find(op.Target) is not { } target)
        {
            // With a target that can't appear later, the item returns to where it was.
            return op.Kind == OpKind.PutBack ? [op with { Target = NodeData.NoParent }] : [];
        }

        if (fromBrowser)
        {
            Authorize(op, target, state);
        }

        return op.Kind switch
        {
            OpKind.PutBack when !fromBrowser && target.Kind == NodeKind.List && state.Find(op.Item) is { Kind: NodeKind.Item } item
                && item.Node.Type.IsCarried != target.Node.Type.IsCarried => Convert(replica, op, edit),
            OpKind.PutBack => [op],
            OpKind.Set when target.Kind != NodeKind.List => ReadValue(replica, op, json, 3, target, fromBrowser ? edit : null),
            OpKind.Insert when Fits(op, target) => ReadValue(replica, op, json, 5, target, fromBrowser ? edit : null),
            _ => Fits(op, target) ? [op] : [],
        };
    }

    /// <summary>Reads one of <see cref="Change.Implied"/>, which matters only where the property is unknown and has no value yet.</summary>
    public static List<Op> ReadImplied(Replica replica, JsonElement json, Edit edit) =>
        edit.State.Find(json[1].GetInt64()) is { } target && json[2].GetString() is { } key && target.Node.Type.TypeAt(key) is null && !target.Carried.ContainsKey(key)
            ? Read(replica, json, edit, fromBrowser: false)
            : [];

    private static List<Op> ReadValue(Replica replica, Op op, JsonElement json, int valueAt, NodeData target, Edit? browsers)
    {
        var (length, state) = (json.GetArrayLength(), browsers?.State);
        var reader = new NodeReader(replica, length > valueAt + 1 ? json[valueAt + 1] : default, length > valueAt + 2 ? json[valueAt + 2] : default, browsers)
        {
            Where = () => PathOf(op, target, state!),
            Depth = state is null ? 0 : DepthOf(target, state),
        };
        List<Op> ops = [];
        if (op.Kind == OpKind.Insert)
        {
            reader.ReadItem(target.Node, op.Item, json[valueAt]);
            ops.Add(op with { Nodes = reader.Nodes });
        }
        else if (reader.TryReadSlot(target.Node, op.Key, json[valueAt], out var slot))
        {
            ops.Add(op with { Value = slot, Nodes = reader.Nodes });
        }
        else if (target.Node.Type.TypeAt(op.Key) is { Kind: NodeKind.Value })
        {
            // The key shows what it would on a node that loads this value from a snapshot.
            ops.Add(target.Kind == NodeKind.Dictionary ? op with { Kind = OpKind.Delete }
                : op with { Value = target.Node.Type.MemberAt(op.Key) is { } member ? reader.Default(target.Node, member) : null });
        }

        ops.AddRange(reader.ReadCarried());
        return ops;
    }

    /// <summary>Reads an item anew as what its next list holds, by writing the step that would insert it there.</summary>
    private static List<Op> Convert(Replica replica, Op putBack, Edit edit)
    {
        using var output = PooledBuffer.Rent();
        output.Write((byte)'[');
        new NodeWriter(output, forBrowser: false).WriteOps([putBack with { Kind = OpKind.Insert, Nodes = [.. edit.State.Downwards(putBack.Item).Reverse()] }]);
        using var written = StoredJson.Parse(output.Memory[1..]);
        var ops = Read(replica, written.RootElement[0], edit, fromBrowser: false);
        ops[0] = ops[0] with { Kind = OpKind.PutBack };
        return ops;
    }

    private static bool Fits(Op op, NodeData target) => op.Kind switch
    {
        OpKind.Set => target.Node.Type.TypeAt(op.Key) is not null,
        OpKind.Delete => target.Kind == NodeKind.Dictionary,
        OpKind.Remove => target.Kind == NodeKind.Item,
        _ => target.Kind == NodeKind.List,
    };

    private static void Authorize(Op op, NodeData target, State state)
    {
        // What is private gets the answer of what doesn't exist.
        if (!Fits(op, target) || target.Node.HidesKey(op.Key))
        {
            throw Refusal.UnknownPath(target.Node.IsPrivate ? op.Key : PathOf(op, target, state));
        }

        if (state.PropertyOf(target, op.Key).Member is not { IsWritable: true })
        {
            throw Refusal.ReadOnly(PathOf(op, target, state));
        }

        if (op.Kind == OpKind.PutBack && state.Find(op.Item) is { Kind: NodeKind.Item, Node.IsPrivate: false } item)
        {
            if (!Edit.CanHold(target, item))
            {
                throw Refusal.WrongType(PathOf(op, target, state), target.Node.Type.Element);
            }

            if (item.Parent != target.Id && DepthOf(target, state) is var depth && state.Downwards(item.Id).Max(data => DepthOf(data, state)) - DepthOf(item, state) + depth > NodeReader.MaxDepth)
            {
                throw Refusal.TooDeep();
            }
        }
    }

    private static int DepthOf(NodeData data, State state) => state.Upwards(data).Count(above => above.Kind != NodeKind.Item);

    private static string PathOf(Op op, NodeData target, State state) => target.Kind == NodeKind.List
        ? $"{ChangePath.Of(state, target, null, forBrowser: true)}[{Math.Min((uint)op.Index, (uint)target.Items.Count)}]"
        : ChangePath.Of(state, target, op.Key, forBrowser: true);
}
