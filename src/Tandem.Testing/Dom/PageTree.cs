using System.Net;
using System.Text;

namespace Tandem.Testing.Dom;

/// <summary>A view's tree as the protocol describes it, kept up to date by its patches.</summary>
internal sealed class PageTree
{
    /// <summary>An attribute that marks a box or option whose state is a hole, until the markup has been parsed.</summary>
    public const string ControlledMark = "tandem-controlled";

    private const string OwnerMark = "owner:";

    private readonly Dictionary<int, JsonNode> shapes = [];

    /// <summary>Holds the root as a template holds a value.</summary>
    private readonly JsonArray root = [null];

    /// <summary>Where an event from a layout goes. It is known once the markup has been written.</summary>
    public int ViewId { get; private set; }

    /// <summary>The id that a comment opens, -1 if it closes one, or null if it is no owner's.</summary>
    public static int? OwnerOf(string comment) => comment.StartsWith(OwnerMark, StringComparison.Ordinal) ? int.Parse(comment[OwnerMark.Length..], null) : null;

    public void Apply(JsonNode? update)
    {
        foreach (var (id, shape) in update?["s"]?.AsObject() ?? [])
        {
            shapes[int.Parse(id, null)] = shape!;
        }

        if (update?["t"] is { } tree)
        {
            // A whole tree has none of the stream operations that came before it.
            var pending = StreamsIn(root).ToList();
            root[0] = Expand(tree.DeepClone());
            pending.Zip(StreamsIn(root)).ToList().ForEach(pair => Prepend(pair.First, pair.Second));
        }

        if (update?["p"] is { } patch)
        {
            Change(root, 0, patch);
        }
    }

    /// <summary>The markup, with comments where owners start and end and where streams stand.</summary>
    /// <param name="streams">Receives each stream's operations since the last call, with rows as markup, in the order of their comments.</param>
    public string ToMarkup(List<List<(string Action, string Argument)>> streams)
    {
        var output = new StringBuilder();
        Write(root[0], output, streams);
        return output.ToString();
    }

    private static IEnumerable<JsonArray> StreamsIn(JsonNode? node) => node switch
    {
        JsonObject when node["m"] is JsonArray operations => [operations],
        JsonObject properties => properties.SelectMany(property => StreamsIn(property.Value)),
        JsonArray items => items.SelectMany(StreamsIn),
        _ => [],
    };

    private static void Prepend(JsonArray earlier, JsonArray operations)
    {
        foreach (var (index, operation) in earlier.Index())
        {
            operations.Insert(index, operation!.DeepClone());
        }
    }

    private static void Change(JsonArray holder, int index, JsonNode? change)
    {
        if (change is not JsonArray steps)
        {
            var replacement = (change is JsonObject wrapper && wrapper["t"] is { } template ? template : change)?.DeepClone();

            // Operations that no markup has shown yet must not be lost to the next ones.
            if (replacement is JsonObject && replacement["m"] is JsonArray operations && holder[index] is JsonObject old && old["m"] is JsonArray pending)
            {
                Prepend(pending, operations);
            }

            holder[index] = replacement;
            return;
        }

        var node = holder[index] is JsonObject owner && owner.ContainsKey("o") ? owner["v"]! : holder[index]!;
        var (items, offset) = node is JsonArray values ? (values, 1) : (node["l"]!.AsArray(), 0);
        for (var at = 0; at < steps.Count; at += (int)steps[at]! < 0 ? 3 : 2)
        {
            if ((int)steps[at]! is >= 0 and var hole)
            {
                Change(items, hole + offset, steps[at + 1]);
            }
            else
            {
                Rearrange(items, (int)steps[at]!, (int)steps[at + 1]!, steps[at + 2]!);
            }
        }
    }

    private static void Rearrange(JsonArray rows, int step, int index, JsonNode argument)
    {
        switch (step)
        {
            case -1:
                rows.RemoveRange(index, (int)argument);
                break;
            case -2:
                foreach (var row in argument.AsArray())
                {
                    rows.Insert(index++, row!.DeepClone());
                }

                break;
            default:
                var moved = rows[index];
                rows.RemoveAt(index);
                rows.Insert((int)argument, moved);
                break;
        }
    }

    private static string Escape(JsonNode? text) => WebUtility.HtmlEncode((string?)text ?? "").Replace("\r", "&#13;", StringComparison.Ordinal);

    /// <summary>Gives an outline the rows and holes that it leaves out, so that patches apply to it.</summary>
    private JsonNode? Expand(JsonNode? node)
    {
        if (node is JsonArray template)
        {
            template.Skip(1).ToList().ForEach(value => Expand(value));
            while (template.Count <= shapes[(int)template[0]!][1]!.AsArray().Count)
            {
                template.Add(0);
            }
        }
        else if (node is JsonObject && node["l"] is JsonArray rows)
        {
            var all = new JsonArray();
            foreach (var row in rows)
            {
                var copies = row is JsonArray ? [Expand(row)] : Enumerable.Repeat(all[^1], (int)row!);
                copies.ToList().ForEach(copy => all.Add(copy!.DeepClone()));
            }

            node["l"] = all;
        }
        else if (node is JsonObject)
        {
            Expand(node["v"]);
        }

        return node;
    }

    private void Write(JsonNode? node, StringBuilder output, List<List<(string, string)>> streams)
    {
        switch (node)
        {
            case JsonArray template:
                WriteTemplate(template, output, streams);
                break;
            case JsonObject when node["l"] is JsonArray rows:
                rows.ToList().ForEach(row => Write(row, output, streams));
                break;
            case JsonObject when node["o"] is { } owner:
                ViewId = node["view"] is null ? ViewId : (int)owner;
                output.Append("<!--").Append(OwnerMark).Append((int)owner).Append("-->");
                Write(node["v"], output, streams);
                output.Append("<!--").Append(OwnerMark).Append("-1-->");
                break;
            case JsonObject when node["m"] is JsonArray operations:
                output.Append("<!--").Append(GrowingRows.StreamMark).Append("-->");
                streams.Add([.. operations.Select(operation => ((string)operation![0]!, ArgumentOf(operation.AsArray().ElementAtOrDefault(1))))]);
                operations.Clear();
                break;
            case JsonObject:
                output.Append((string?)node["r"]);
                break;
            default:
                output.Append(Escape(node));
                break;
        }
    }

    private string ArgumentOf(JsonNode? argument)
    {
        if (argument is not JsonArray row)
        {
            return argument?.ToString() ?? "";
        }

        var markup = new StringBuilder();
        WriteTemplate(row, markup, []);
        return markup.ToString();
    }

    private void WriteTemplate(JsonArray template, StringBuilder output, List<List<(string, string)>> streams)
    {
        var shape = shapes[(int)template[0]!];
        var (literals, holes) = (shape[0]!.AsArray(), shape[1]!.AsArray());
        for (var index = 0; index < holes.Count; index++)
        {
            output.Append((string?)literals[index]);
            var value = template[index + 1];
            if (!holes[index]!.AsValue().TryGetValue(out string? attribute))
            {
                Write(value, output, streams);
            }
            else
            {
                output.Append(attribute is "checked" or "selected" ? $" {ControlledMark}" : "");
                output.Append(value is null ? "" : $" {attribute}=\"{Escape(value)}\"");
            }
        }

        output.Append((string?)literals[^1]);
    }
}
