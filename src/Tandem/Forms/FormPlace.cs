using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Tandem.CompilerServices;

namespace Tandem.Forms;

/// <summary>A model within a form.</summary>
/// <param name="Node">Its fields.</param>
/// <param name="Binder">Its type.</param>
/// <param name="Prefix">What its fields' names start with, such as <c>Lines[2].</c>.</param>
internal readonly partial record struct FormPlace(FieldNode Node, ModelBinder Binder, string Prefix)
{
    private static readonly ConcurrentDictionary<string, string[]> Paths = new();

    public static string[] PathOf(string lambda) => Paths.GetOrAdd(lambda, Parse);

    /// <summary>Finds the member that the source text of a lambda names. Reading the text spares building an expression tree in each render.</summary>
    public (ModelMember Member, FieldNode Node, string Name) Find(string lambda)
    {
        var path = PathOf(lambda);
        FieldBinder binder = Binder;
        ModelMember member = null!;
        var node = Node;
        foreach (var part in path)
        {
            member = (binder as ModelBinder)?.Find(part) ?? throw new ArgumentException(
                $"'{lambda}' is no field of a form for {Binder.Name}. '{part}' must be a public member that can be set, of a type that binds.");
            (binder, node) = (member.Binder, node.Child(member.Name));
        }

        return (member, node, Prefix + string.Join('.', path));
    }

    /// <summary>The field at a path such as <c>Lines[1].Price</c>, whose index counts items and is not a key; or the nearest above it.</summary>
    public FieldNode Locate(string path)
    {
        var (binder, node) = ((FieldBinder)Binder, Node);
        foreach (var part in FieldNames.Split(path))
        {
            (FieldBinder Binder, FieldNode? Node) next = binder switch
            {
                ModelBinder model when model.Find(part) is { } member => (member.Binder, node.Child(member.Name)),
                RowsBinder rows when int.TryParse(part, out var index) => (rows.Row, node.Rows.ElementAtOrDefault(index).Node),
                DictionaryBinder entries when entries.NodeOfPart(part) is { } entry => (entries.Entry.Binder, node.Find(entry)),
                _ => (binder, null),
            };
            if (next.Node is null)
            {
                break;
            }

            (binder, node) = (next.Binder, next.Node);
        }

        return node;
    }

    /// <summary>What the member that a lambda names holds in a model. Null if a model on the way to it is.</summary>
    public object? ValueIn(object model, string lambda)
    {
        var (binder, value) = ((FieldBinder)Binder, (object?)model);
        foreach (var part in PathOf(lambda))
        {
            var member = ((ModelBinder)binder).Find(part)!;
            (binder, value) = (member.Binder, value is null ? null : member.Get(value));
        }

        return value;
    }

    /// <summary>The fields within that have errors, by their names.</summary>
    public IEnumerable<string> NamesOfInvalid() => InvalidIn(Binder, Node, "");

    private static IEnumerable<string> InvalidIn(FieldBinder binder, FieldNode node, string name) => node.Children
        .SelectMany(child => binder.BinderOf(child.Key) is { } inner ? InvalidIn(inner, child.Value, binder.NameOf(name, child.Key)) : [])
        .Concat(node.Errors.Length > 0 && name.Length > 0 ? [name] : []);

    private static string[] Parse(string lambda) => MemberAccess().Match(lambda) is { Success: true } match
        ? [.. match.Groups["member"].Captures.Select(part => part.Value)]
        : throw new ArgumentException(
            $"'{lambda}' does not name a field. Write a lambda in place, such as m => m.Address.City, and reach the items of a list through Rows and those of a dictionary through Entry.");

    [GeneratedRegex(@"^[^=]*=>\s*@?\w+(\s*[!?]?\s*\.\s*@?(?<member>\w+))+\s*!?\s*$")]
    private static partial Regex MemberAccess();
}
