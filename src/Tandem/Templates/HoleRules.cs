// The analyzers compile this file too, so that they judge a hole exactly as the runtime does. Keep it to netstandard2.0.
namespace Tandem.Templates;

/// <summary>Where a hole may stand, and how each attribute treats its value.</summary>
internal static class HoleRules
{
    private const string PassAsData = "Put the value in a data-* attribute and read it from there.";

    private static readonly HashSet<string> BooleanAttributes = Names(
        "allowfullscreen async autofocus autoplay checked controls default defer disabled download formnovalidate hidden inert ismap " +
        "itemscope loop multiple muted nomodule novalidate open playsinline popover readonly required reversed selected " +
        "live-patch live-navigate live-trigger-action live-guard live-ignore-guard live-ignore-typing live-modal live-prevent live-transition");

    private static readonly HashSet<string> UrlAttributes = Names(
        "action background cite codebase data formaction href longdesc manifest ping poster src xlink:href");

    private static readonly HashSet<string> AnimatedValues = Names("by from to values");

    private static readonly HashSet<string> AttributesForPeople = Names(
        "abbr alt aria-description aria-label aria-placeholder aria-valuetext label placeholder title live-confirm live-disable-with live-guard");

    public static bool IsBoolean(string attribute) => BooleanAttributes.Contains(attribute);

    /// <summary>SVG's animation elements count too, since they can assign to an <c>href</c>.</summary>
    public static bool IsUrl(string element, string attribute) =>
        UrlAttributes.Contains(attribute) || (element is "animate" or "set" && AnimatedValues.Contains(attribute));

    public static bool IsForPeople(string attribute) => AttributesForPeople.Contains(attribute);

    /// <summary>Says why the hole at <paramref name="position"/>, inside <paramref name="token"/>, can't be made safe, or null if it can.</summary>
    public static string? Objection(string template, MarkupToken token, int position) => token.Kind switch
    {
        MarkupKind.Text => null,
        MarkupKind.Comment => "A hole can't stand in a comment. Move it out, or remove the comment.",
        MarkupKind.RawText when token.Name is not ("textarea" or "title") => $"A hole can't stand inside <{token.Name}>. {PassAsData}",
        MarkupKind.RawText when template.IndexOf('<', token.Start, position - token.Start) >= 0 =>
            $"A hole can't follow a '<' inside <{token.Name}>. Write &lt; instead.",
        MarkupKind.RawText => null,
        _ when position <= token.Start + token.Name.Length + (token.Kind == MarkupKind.EndTag ? 1 : 0) =>
            "A hole can't stand in a tag name. Choose between whole templates instead, or write &lt; for a plain '<'.",
        MarkupKind.EndTag => "A hole can't stand in an end tag. Close the tag first.",
        _ => AttributeObjection(token, token.Attributes.Find(attribute => position >= attribute.ValueStart && position < attribute.End)),
    };

    /// <summary>Whether a browser would run the URL, or build a document from it, rather than fetch it.</summary>
    public static bool HasScriptScheme(string url, bool allowData)
    {
        // Browsers skip leading controls and spaces, and tabs and line breaks anywhere.
        var scheme = new System.Text.StringBuilder();
        foreach (var c in url)
        {
            if (c == ':')
            {
                return scheme.ToString() is "javascript" or "vbscript" || (!allowData && scheme.ToString() == "data");
            }

            if (scheme.Length > 10)
            {
                break;
            }

            if (!(c is '\t' or '\n' or '\r' || (c <= ' ' && scheme.Length == 0)))
            {
                scheme.Append(char.ToLowerInvariant(c));
            }
        }

        return false;
    }

    /// <summary>Media elements only decode what a <c>data:</c> URL holds.</summary>
    public static bool AllowsDataUrl(string element) => element is "img" or "image" or "audio" or "video" or "source" or "track";

    private static string? AttributeObjection(MarkupToken tag, MarkupAttribute? attribute) => attribute switch
    {
        null => "A hole can't stand in an attribute name. Write name=\"{value}\": a null value leaves the attribute out, and so does false for a boolean attribute.",
        _ when attribute.Name.StartsWith("on", StringComparison.OrdinalIgnoreCase) =>
            $"A hole can't stand in {attribute.Name}, which holds script. Use a live-* binding. {PassAsData}",
        _ when attribute.Is("srcdoc") => "A hole can't stand in srcdoc, which holds markup. Serve the document from a URL and use src.",
        _ when IsUrl(tag.Name, attribute.Name) && HasScriptScheme(attribute.Value, AllowsDataUrl(tag.Name)) =>
            $"A hole can't stand in a script or data URL. {PassAsData}",
        _ when IsUrl(tag.Name, attribute.Name) && attribute.Value.Split('/', '?', ':')[0].Split(MarkupScanner.Hole).Any(part => part.Contains('&') && part.Contains(';')) =>
            "A hole can't stand in a URL whose scheme may hide in a character reference. Write the start of the URL plainly.",
        _ => null,
    };

    private static HashSet<string> Names(string names) => new(names.Split(' '), StringComparer.OrdinalIgnoreCase);
}
