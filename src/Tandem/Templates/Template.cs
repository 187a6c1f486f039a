using System.Text;

namespace Tandem.Templates;

/// <summary>A shape, filled.</summary>
internal readonly struct Template(Shape shape, Value[] values)
{
    /// <summary>Enough characters for any number or date; longer text is allocated.</summary>
    public const int ScratchLength = 64;

    private const string BlockedUrl = "about:invalid#blocked";

    public Shape Shape { get; } = shape;

    public Value[] Values { get; } = values;

    /// <summary>Whether both are one and the same filling.</summary>
    public bool Is(in Template other) => Values == other.Values && Shape == other.Shape;

    /// <summary>Whether both surely render alike, judged without looking into nested nodes.</summary>
    public bool SameAs(in Template other)
    {
        var mine = Values;
        var theirs = other.Values;
        if (Shape != other.Shape)
        {
            return false;
        }

        for (var index = mine == theirs ? mine.Length : 0; index < mine.Length; index++)
        {
            if (!mine[index].SameAs(theirs[index]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether the hole is a whole attribute that is to be left out.</summary>
    public bool Omits(int index) => Shape.Holes[index] is { Kind: HoleKind.Attribute } hole
        && (Values[index].IsNull || (hole.Group!.IsBoolean && Values[index].Boolean == false));

    /// <summary>The unescaped text of a hole that holds no node. Pages and patches both take it from here.</summary>
    public ReadOnlySpan<char> Text(int index, Span<char> scratch)
    {
        var hole = Shape.Holes[index];
        if (hole.Group is { } group)
        {
            if (!Values[index].HasText)
            {
                throw new InvalidOperationException(
                    $"The template \"{Shape}\" puts Html into {group.Name}, which takes text only. Pass a string, as in {{(isOpen ? \"open\" : null)}}.");
            }

            if (group.IsBoolean && Values[index].Boolean is not null)
            {
                return [];
            }

            if (group.IsUrl && RunsScript(group))
            {
                return index == group.First ? BlockedUrl : [];
            }
        }

        // An HTML parser can't produce a null character, so a patch must not either.
        var text = Values[index].Text(hole, scratch);
        return text.Contains('\0') ? text.ToString().Replace('\0', '\uFFFD') : text;
    }

    /// <summary>The <c>id</c> of the first element, looking through templates that only wrap another; null if it has none.</summary>
    public string? RootId() => Shape.RootId is { } id
        ? Join(id.Parts, id.FirstHole) is { Length: > 0 } text ? text : null
        : Shape.Literals is not ["", ""] ? null
        : Values[0].Node is TemplateNode inner ? inner.Template.RootId() : (Values[0].Node as Razor.PieceList)?.RootId();

    private bool RunsScript(HoleGroup group)
    {
        var url = Join(group.Parts, group.First);

        // An SVG animation takes a list of URLs.
        return group.Name.Equals("values", StringComparison.OrdinalIgnoreCase)
            ? Array.Exists(url.Split(';'), item => HoleRules.HasScriptScheme(item, allowData: false))
            : url.Contains(':') && HoleRules.HasScriptScheme(url, group.AllowsDataUrl);
    }

    private string Join(string[] parts, int firstHole)
    {
        Span<char> scratch = stackalloc char[ScratchLength];
        var text = new StringBuilder(parts[0]);
        for (var part = 1; part < parts.Length; part++)
        {
            var index = firstHole + part - 1;
            text.Append(Values[index].Text(Shape.Holes[index], scratch)).Append(parts[part]);
        }

        return text.ToString();
    }
}
