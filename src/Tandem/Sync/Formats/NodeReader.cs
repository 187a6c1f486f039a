using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using Tandem.CompilerServices;
using Tandem.Json;

namespace Tandem.Sync;

/// <summary>
/// Reads one value, with the nodes that it names in a table. What a browser sent must be right in every part. What the
/// store holds may be from another release: a member that is new gets its default. So does one that is no longer readable,
/// with a warning. What this release can't use is set aside for <see cref="ReadCarried"/>.
/// </summary>
internal sealed class NodeReader
{
    /// <summary>How deep browsers may nest nodes, so that they can't overflow one another's stacks.</summary>
    public const int MaxDepth = 200;

    private static readonly object Unreadable = new();

    private readonly Replica replica;
    private readonly Edit? browsers;
    private readonly Dictionary<long, JsonElement> table = [];
    private readonly Dictionary<string, byte[]>? names;
    private readonly HashSet<long> taken = [];
    private readonly Stack<string> path = new();
    private Queue<(long Owner, string Key, JsonElement Json, byte[]? Names)>? setAside;

    /// <param name="replica">Where the nodes will belong.</param>
    /// <param name="nodes">The table, or undefined.</param>
    /// <param name="enums">The store's table of the enums' names, or undefined.</param>
    /// <param name="browsers">The edit of a browser's that this is for; null for the store.</param>
    public NodeReader(Replica replica, JsonElement nodes, JsonElement enums, Edit? browsers)
    {
        (this.replica, this.browsers) = (replica, browsers);
        names = browsers is null && enums.ValueKind == JsonValueKind.Object ? enums.EnumerateObject().ToDictionary(place => place.Name, place => StoredJson.BytesOf(place.Value)) : null;
        if (nodes.ValueKind != JsonValueKind.Undefined)
        {
            foreach (var node in nodes.EnumerateObject())
            {
                table[long.Parse(node.Name, CultureInfo.InvariantCulture)] = node.Value;
            }
        }
    }

    /// <summary>The nodes read so far, the outermost last.</summary>
    public List<NodeData> Nodes { get; private set; } = [];

    /// <summary>Spells the place of the value, for a refusal.</summary>
    public Func<string> Where { get; init; } = static () => "";

    /// <summary>How many nodes stand above the value.</summary>
    public int Depth { get; init; }

    public void ReadRoot() => ReadNode(State.RootId, replica.Mapping.Type, isPrivate: false, NodeData.NoParent, "", table[State.RootId]);

    public bool TryReadSlot(SyncedNode parent, string key, JsonElement json, out object? slot)
    {
        if (parent.Type.TypeAt(key) is not { } type)
        {
            SetAside(parent, key, json);
            slot = null;
            return false;
        }

        slot = json.ValueKind switch
        {
            JsonValueKind.Null => type.IsNullable || (browsers is null && !type.ClrType.IsValueType) ? null : Unreadable,
            _ when type.Kind == NodeKind.Value => replica.Values.Read(type, json, isStored: browsers is null, NamesAt(parent, key)) is { } leaf && (browsers is null || IsOrdinary(leaf.Value)) ? leaf : Unreadable,
            JsonValueKind.Number when json.TryGetInt64(out var id) && table.TryGetValue(id, out var contents)
                && contents.ValueKind == (type.Kind == NodeKind.List ? JsonValueKind.Array : JsonValueKind.Object) =>
                ReadNode(id, type, parent.HidesKey(key), parent.Id, key, contents),
            _ => Unreadable,
        };
        if (slot == Unreadable)
        {
            Refuse(Refusal.WrongType(Path(), type));
            replica.Mapping.ReportUnreadable(replica.Logger, parent.Type.Kind == NodeKind.Object && key.Length > 0 ? $"{parent.Type.ClrType.Name}.{key}" : "a collection", type);
        }

        // A record that reads back differently has properties that this release doesn't know.
        if (browsers is null && type.Kind == NodeKind.Value
            && (slot == Unreadable || (slot is Leaf read && json.ValueKind is JsonValueKind.Object or JsonValueKind.Array && !JsonMarshal.GetRawUtf8Value(json).SequenceEqual(read.Json))))
        {
            SetAside(parent, key, json, (slot as Leaf)?.Names);
        }

        return slot != Unreadable;
    }

    /// <summary>The steps that make the nodes carry what was set aside. It comes last, when all ids that the app's types call for are taken.</summary>
    public List<Op> ReadCarried()
    {
        List<Op> ops = [];
        while (setAside is not null && setAside.TryDequeue(out var next))
        {
            // With no type to go by, a number is a node if the table has one of that id.
            var (owner, key, json, enums) = next;
            Nodes = [];
            object? slot = json.ValueKind == JsonValueKind.Number && json.TryGetInt64(out var id) && !taken.Contains(id) && table.TryGetValue(id, out var contents)
                ? ReadNode(id, contents.ValueKind == JsonValueKind.Array ? SyncedType.CarriedList : SyncedType.CarriedKeys, isPrivate: true, owner, key, contents)
                : new Leaf(null, StoredJson.BytesOf(json), enums);
            ops.Add(new(OpKind.Carry, owner) { Key = key, Value = slot, Nodes = Nodes });
        }

        return ops;
    }

    /// <summary>What a member shows in place of a stored value that can't be read.</summary>
    public object? Default(SyncedNode owner, SyncedMember member) => Default(owner, member, owner.Type.Create());

    /// <summary>An item whose value can't be read stays, empty, since later steps count on its place.</summary>
    public void ReadItem(SyncedNode list, long id, JsonElement value)
    {
        var item = Claim(id, list.Type.Item, list.IsPrivate);
        Nodes.Add(NodeData.Of(item, list.Id, "", [("", TryReadSlot(item, "", value, out var slot) ? slot : null)]));
    }

    /// <summary>The serializer takes any number for an enum, and "NaN" for a number. App code expects neither of a browser.</summary>
    private static bool IsOrdinary(object? value) => value switch
    {
        Enum choice => choice.ToString()[0] is not ('-' or (>= '0' and <= '9')) || (choice.ToString() == "0" && choice.GetType().IsDefined(typeof(FlagsAttribute), inherit: false)),
        double number => double.IsFinite(number),
        float number => float.IsFinite(number),
        _ => true,
    };

    private SyncedNode ReadNode(long id, SyncedType type, bool isPrivate, long parent, string key, JsonElement json)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var node = Claim(id, type, isPrivate);
        Nodes.Add(NodeData.Of(node, parent, key, type.Kind == NodeKind.List ? ReadItems(node, json) : ReadEntries(node, json)));
        return node;
    }

    private List<(string, object?)> ReadItems(SyncedNode list, JsonElement json)
    {
        var items = new List<(string, object?)>();
        foreach (var pair in json.EnumerateArray().Chunk(2))
        {
            path.Push($"[{items.Count}]");
            ReadItem(list, pair[0].GetInt64(), pair[1]);
            items.Add(("", Nodes[^1].Node));
            path.Pop();
        }

        return items;
    }

    private List<(string, object?)> ReadEntries(SyncedNode node, JsonElement json)
    {
        var read = new Dictionary<string, object?>();
        foreach (var property in json.EnumerateObject())
        {
            var key = property.Name;
            path.Push(node.Type.Kind == NodeKind.Object ? "." + key : $"[{key}]");
            if (read.ContainsKey(key) || (browsers is not null && (node.Type.TypeAt(key) is null || node.HidesKey(key))))
            {
                Refuse(Refusal.UnknownPath(Path()));
            }
            else if (browsers is not null && node.Type.MemberAt(key) is { IsWritable: false })
            {
                Refuse(Refusal.ReadOnly(Path()));
            }
            else if (TryReadSlot(node, key, property.Value, out var slot))
            {
                read[key] = slot;
            }

            path.Pop();
        }

        object? defaults = null;
        return node.Type.Kind == NodeKind.Dictionary
            ? [.. read.Select(entry => (entry.Key, entry.Value))]
            : [.. node.Type.Members.Select(member => (member.Key, read.TryGetValue(member.Key, out var slot) ? slot : Default(node, member, defaults ??= node.Type.Create())))];
    }

    private object? Default(SyncedNode owner, SyncedMember member, object defaults)
    {
        var value = member.Get(defaults);
        if (value is null && member is { IsWritable: true, Type.IsNullable: false })
        {
            Refuse(new(Refusal.Invalid, $"{Path()}.{member.Key} is missing."));
        }

        var capture = new Capture(replica, isPlaced: static _ => true, IdRule.Derived);
        var slot = capture.Slot(owner, member.Key, value);
        var made = capture.Finish();
        if (browsers is null && made.Count > 0)
        {
            var implied = new Op(OpKind.Set, owner.Id) { Key = member.Key, Value = slot, Nodes = made };
            made.ForEach(data => data.Node.Implied = implied);
        }

        Nodes.AddRange(made);
        return slot;
    }

    private void SetAside(SyncedNode owner, string key, JsonElement json, byte[]? enums = null) => (setAside ??= new()).Enqueue((owner.Id, key, json, NamesAt(owner, key) ?? enums));

    private byte[]? NamesAt(SyncedNode owner, string key) => names?.GetValueOrDefault(NodeWriter.PlaceOf(owner.Id, key));

    private SyncedNode Claim(long id, SyncedType type, bool isPrivate)
    {
        if (!taken.Add(id) || (browsers is not null && (!NodeIds.IsBrowsers(id) || browsers.State.Find(id) is not null)))
        {
            throw new FormatException($"The id {id} is taken.");
        }

        if (browsers is not null && Depth + path.Count > MaxDepth)
        {
            throw Refusal.TooDeep();
        }

        return browsers is null ? replica.NodeFor(id, type, isPrivate) : new(replica, id, type, isPrivate);
    }

    private string Path() => browsers is null ? "" : Where() + string.Concat(path.Reverse());

    private void Refuse(Refusal refusal)
    {
        if (browsers is not null)
        {
            throw refusal;
        }
    }
}
