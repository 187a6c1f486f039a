using Tandem.Buffers;
using Tandem.CompilerServices;

namespace Tandem.Sync;

/// <summary>Writes steps and nodes. Nodes stand side by side in a table, so the JSON is as shallow for a deep object as for a flat one.</summary>
/// <param name="output">Where to.</param>
/// <param name="forBrowser">Whether to leave out what is private, and what only the store needs.</param>
internal sealed class NodeWriter(PooledBuffer output, bool forBrowser)
{
    private List<(string Place, byte[] Names)>? names;

    /// <summary>How a table of names refers to a slot.</summary>
    public static string PlaceOf(long node, string key) => FormattableString.Invariant($"{node}/{key}");

    public void WriteOps(IEnumerable<Op> ops)
    {
        Open('[');
        foreach (var op in ops)
        {
            WriteOp(op);
        }

        output.Write((byte)']');
    }

    /// <param name="nodes">Includes the items of the lists among them.</param>
    public void WriteTable(IEnumerable<NodeData> nodes)
    {
        var all = nodes.ToDictionary(data => data.Id);
        Open('{');
        foreach (var data in all.Values)
        {
            if (data.Kind != NodeKind.Item && !(forBrowser && data.Node.IsPrivate))
            {
                output.Separate();
                output.Write((byte)'"');
                output.WriteNumber(data.Id);
                output.Write("\":"u8);
                WriteContents(data, all);
            }
        }

        output.Write((byte)'}');
    }

    /// <summary>Adds a table with the names of the enums written since the last one, if there are any.</summary>
    public void WriteNames()
    {
        if (names is null)
        {
            return;
        }

        Open('{');
        foreach (var (place, ofSlot) in names)
        {
            output.WriteItem(place);
            output.Write((byte)':');
            output.Write(ofSlot);
        }

        output.Write((byte)'}');
        names = null;
    }

    private void WriteOp(Op op)
    {
        Open('[');
        output.WriteItem((int)op.Kind);
        output.WriteItem(op.Target);
        if (op.Kind is OpKind.Set or OpKind.Delete)
        {
            output.WriteItem(op.Key);
        }
        else
        {
            output.WriteItem(op.Index);
        }

        if (op.Kind is OpKind.Insert or OpKind.PutBack)
        {
            output.WriteItem(op.Before);
            output.WriteItem(op.Item);
        }

        if (op.Kind is OpKind.Set or OpKind.Insert)
        {
            var value = op.Kind == OpKind.Set ? op.Value : ValueOf(op.Nodes[^1]);
            output.Separate();
            WriteSlot(op.Kind == OpKind.Set ? op.Target : op.Item, op.Key, value);
            if (value is SyncedNode || names is not null)
            {
                WriteTable(op.Nodes);
                WriteNames();
            }
        }

        output.Write((byte)']');
    }

    private void WriteContents(NodeData data, Dictionary<long, NodeData> all)
    {
        var isList = data.Kind == NodeKind.List;
        output.Write((byte)(isList ? '[' : '{'));
        foreach (var (key, slot) in forBrowser ? data.Contents : data.Stored)
        {
            if (isList)
            {
                var item = all[((SyncedNode)slot!).Id];
                output.WriteItem(item.Id);
                output.Separate();
                WriteSlot(item.Id, "", ValueOf(item));
            }
            else if (!(forBrowser && data.Node.HidesKey(key)))
            {
                output.WriteItem(key);
                output.Write((byte)':');
                WriteSlot(data.Id, key, slot);
            }
        }

        output.Write((byte)(isList ? ']' : '}'));
    }

    private object? ValueOf(NodeData item) => !forBrowser && item.Carried.TryGetValue("", out var carried) ? carried : item.Slots[0];

    private void WriteSlot(long owner, string key, object? slot)
    {
        if (!forBrowser && slot is Leaf { Names: { } ofSlot })
        {
            (names ??= []).Add((PlaceOf(owner, key), ofSlot));
        }

        if (slot is SyncedNode node)
        {
            output.WriteNumber(node.Id);
        }
        else
        {
            output.Write(slot is Leaf leaf ? leaf.Json : "null"u8);
        }
    }

    private void Open(char bracket)
    {
        if (output.Span[^1] != ':')
        {
            output.Separate();
        }

        output.Write((byte)bracket);
    }
}
