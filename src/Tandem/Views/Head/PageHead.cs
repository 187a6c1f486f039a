using System.Net;
using System.Text;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>What a view adds to the document's head.</summary>
internal sealed class PageHead
{
    /// <summary>Marks the elements that are the view's, so that the client can exchange them.</summary>
    private const string Mark = " live-head";

    private readonly HashSet<string?> subjects = [];

    /// <exception cref="ArgumentException">It holds something that would not work alike in a first response and after a navigation.</exception>
    public PageHead(Html source)
    {
        var text = source.ToString();
        var marked = new StringBuilder();
        string? open = null;
        foreach (var token in MarkupScanner.Scan(text))
        {
            var written = text.AsSpan(token.Start..token.End);
            if (Objection(token, written, open) is { } objection)
            {
                throw new ArgumentException($"Head can't hold \"{Shape.Excerpt(written.ToString(), 0)}\". {objection}", nameof(source));
            }

            if (token.Kind == MarkupKind.StartTag)
            {
                marked.Append(written[..(token.Name.Length + 1)]).Append(Mark).Append(written[(token.Name.Length + 1)..]);
                open = MarkupScanner.IsVoid(token.Name) ? null : token.Name;
                subjects.Add(SubjectOf(token));
            }
            else if (token.Kind is MarkupKind.RawText or MarkupKind.EndTag)
            {
                marked.Append(written);
                open = token.Kind == MarkupKind.EndTag ? null : open;
            }
        }

        (Source, Markup) = (source, marked.ToString());
    }

    public Html Source { get; }

    /// <summary>The elements, each with its mark.</summary>
    public string Markup { get; }

    /// <summary>Whether one of these elements says the same thing as that one of the document, which then has to give way.</summary>
    public bool Replaces(MarkupToken tag) => SubjectOf(tag) is { } subject && subjects.Contains(subject);

    /// <summary>Keep this in step with the client's <c>head/head.ts</c>.</summary>
    private static string? SubjectOf(MarkupToken tag) => tag.Name switch
    {
        "meta" => ValueOf(tag, "name") ?? ValueOf(tag, "property"),
        "link" when ValueOf(tag, "rel") is "canonical" or "icon" => ValueOf(tag, "rel"),
        _ => null,
    };

    private static string? ValueOf(MarkupToken tag, string name) => WebUtility.HtmlDecode(tag.Attributes.Find(attribute => attribute.Is(name))?.Value)?.ToLowerInvariant();

    private static string? Objection(MarkupToken token, ReadOnlySpan<char> written, string? open) => token switch
    {
        { Unfinished: true } => "Close it.",
        { Kind: MarkupKind.Comment or MarkupKind.RawText } => null,
        { Kind: MarkupKind.Text } when written.IsWhiteSpace() => null,
        { Kind: MarkupKind.EndTag } when token.Name == open => null,
        { Kind: MarkupKind.StartTag, Name: "meta" or "link" or "style" } => null,
        { Kind: MarkupKind.StartTag, Name: "script" } => ValueOf(token, "type") is "application/ld+json" or "application/json"
            ? null
            : "It would not run after a live navigation. Load the script in the document, or import it from a hook.",
        { Kind: MarkupKind.StartTag, Name: "title" } => "Set Title instead.",
        _ => "It takes <meta>, <link>, <style> and a <script> that holds JSON.",
    };
}
