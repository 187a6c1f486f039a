using System.Text.Json;
using Tandem.Connections;
using Tandem.Events;

namespace Tandem.Forms;

/// <summary>Turns JSON from a client into a tree of fields, within bounds.</summary>
internal sealed class FormPayload(FormLimits limits)
{
    private int count;

    /// <exception cref="BindingException">The payload is over a limit.</exception>
    public static FieldNode Read(JsonElement payload, FormLimits limits)
    {
        var root = new FieldNode();
        new FormPayload(limits).Add(root, payload, depth: 0);
        return root;
    }

    /// <summary>An event's fields, with those marked that the user has touched.</summary>
    public static FieldNode Read(IncomingEvent e, FormLimits limits)
    {
        var root = Read(e.Payload, limits);
        foreach (var name in e.Touched.Take(limits.Fields).Append(e.Field))
        {
            Find(name)?.IsTouched = true;
        }

        foreach (var name in e.Invariant.Take(limits.Fields))
        {
            Find(name)?.IsInvariant = true;
        }

        Find(e.Field)?.IsSource = true;
        return root;

        FieldNode? Find(string? name) => FieldNames.Split(name ?? "") is [_, ..] path && path.Length <= limits.Depth ? Descend(root, path) : null;
    }

    /// <summary>A scalar or an array of scalars as text; null for anything else.</summary>
    public static string[]? TextsOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Undefined => [],
        JsonValueKind.Object => null,
        JsonValueKind.Array when value.EnumerateArray().Any(item => item.ValueKind is JsonValueKind.Object or JsonValueKind.Array) => null,
        JsonValueKind.Array => [.. value.EnumerateArray().Select(TextOf)],
        _ => [TextOf(value)],
    };

    public static string NameOf(JsonProperty property) => Decode(property, static property => property.Name);

    private static string TextOf(JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? Decode(value, static value => value.GetString() ?? "") : value.GetRawText();

    // JSON can spell half of a surrogate pair, which the reader refuses only when it is asked for the text.
    private static string Decode<T>(T source, Func<T, string> read)
    {
        try
        {
            return read(source);
        }
        catch (InvalidOperationException)
        {
            throw new BindingException("a name or value is not valid Unicode text.");
        }
    }

    private static FieldNode Descend(FieldNode node, string[] path) => path.Aggregate(node, (parent, part) => parent.Child(part));

    private void Add(FieldNode node, JsonElement value, int depth)
    {
        if (TextsOf(value) is { } texts)
        {
            limits.CheckFields(count += Math.Max(1, texts.Length));
            node.Texts = [.. node.Texts, .. texts];
        }
        else if (value.ValueKind == JsonValueKind.Array)
        {
            limits.CheckDepth(depth + 1);
            foreach (var (index, item) in value.EnumerateArray().Index())
            {
                Add(node.PutRow(index, new()), item, depth + 1);
            }
        }
        else
        {
            limits.CheckFields(count += depth > 0 ? 1 : 0);
            foreach (var property in value.EnumerateObject())
            {
                var path = FieldNames.Split(NameOf(property));
                limits.CheckDepth(depth + path.Length);
                Add(Descend(node, path), property.Value, depth + path.Length);
            }
        }
    }
}
