using System.Collections.Concurrent;
using System.Net;
using System.Text;

namespace Tandem.Templates.Razor;

/// <summary>A Razor template's output as one run of literals and holes, for when it can't be cut into pieces.</summary>
internal sealed class FlatMarkup
{
    /// <summary>A loop gives other literals for each number of rows, so what is remembered of them needs a bound.</summary>
    private const int MostRememberedCharacters = 1_000_000;

    private static readonly Hole InAttribute = new() { Kind = HoleKind.AttributePart, IsInvariant = true };
    private static readonly ConcurrentDictionary<string, Shape> Shapes = new();
    private static int rememberedCharacters;

    private readonly StringBuilder markup = new();
    private readonly List<Value> values = [];

    public void AddLiteral(string literal) => markup.Append(literal.Replace(MarkupScanner.Hole, '\uFFFD'));

    public void AddValue(Value value) => AddTemplate("\uFFFF", [value]);

    public void AddTemplate(string literals, ReadOnlySpan<Value> holes)
    {
        markup.Append(literals);
        values.AddRange(holes);
    }

    /// <summary>As raw markup, escaped by the usual rules, since the client morphs that. Components need a real template.</summary>
    public Html ToHtml()
    {
        var hasPlaceholders = values.Exists(value => value.Node is { HasPlaceholders: true });
        var html = new Html(new TemplateNode(new(ShapeOf(markup.ToString(), values.Count), [.. values]), hasPlaceholders));
        return hasPlaceholders ? html : Html.Raw(html.ToString());
    }

    /// <summary>The text that this would stand for inside an attribute's quotes.</summary>
    public string ToAttributeText()
    {
        Span<char> scratch = stackalloc char[Template.ScratchLength];
        var parts = markup.ToString().Split(MarkupScanner.Hole);
        var text = new StringBuilder(WebUtility.HtmlDecode(parts[0]));
        for (var index = 0; index < values.Count; index++)
        {
            text.Append(values[index].HasText
                ? values[index].Text(InAttribute, scratch)
                : throw new InvalidOperationException("A Razor template puts Html into an attribute, which takes text only. Pass a string."));
            text.Append(WebUtility.HtmlDecode(parts[index + 1]));
        }

        return text.ToString();
    }

    private static Shape ShapeOf(string literals, int holeCount)
    {
        if (Shapes.TryGetValue(literals, out var known))
        {
            return known;
        }

        if (Interlocked.Add(ref rememberedCharacters, literals.Length) > MostRememberedCharacters)
        {
            Shapes.Clear();
            rememberedCharacters = 0;
        }

        return Shapes.GetOrAdd(literals, ShapeParser.Parse(literals, new string?[holeCount]));
    }
}
