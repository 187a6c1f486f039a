using System.Net;
using System.Text;
using Tandem.Buffers;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>
/// Makes the <c>live-submit</c> forms of a first response post to their page, for a browser in which the script doesn't run.
/// The client takes the hidden fields out again.
/// </summary>
internal static class FormFallback
{
    public const string Token = "$token";
    public const string Kept = "$kept";
    public const string Event = "$event";
    public const string Target = "$to";
    public const string ValuePrefix = "$value-";
    public const int OwnFields = 4;

    private const string ValueAttribute = "live-value-";

    /// <param name="output">Receives the markup with its forms amended.</param>
    /// <param name="markup">A view's markup.</param>
    /// <param name="owners">Where each view or component stands in it, inner ones first.</param>
    /// <param name="join">The view's page, with its token issued.</param>
    public static void Write(PooledBuffer output, ReadOnlySpan<byte> markup, List<(Range Range, int Id)> owners, PageJoin join)
    {
        var copied = 0;
        bool? hasFileInput = null;
        for (var start = 0; markup[start..].IndexOf("<form"u8) is >= 0 and var found; start++)
        {
            start += found;
            if (start < copied || ReadTag(markup[start..], out var length) is not { Name: "form" } form
                || ValueOf(form, "live-submit") is not { } name || ValueOf(form, "action") is not null || ValueOf(form, "method")?.ToUpperInvariant() is not (null or "POST"))
            {
                continue;
            }

            output.Write(markup[copied..(start + length - 1)]);
            copied = start + length;
            output.Write(ValueOf(form, "method") is null ? " method=\"post\""u8 : []);
            output.Write(ValueOf(form, "enctype") is null && (hasFileInput ??= markup.IndexOf(" type=\"file\""u8) >= 0) ? " enctype=\"multipart/form-data\">"u8 : ">"u8);

            var owner = owners.FindIndex(owner => owner.Range.Start.Value <= start && start < owner.Range.End.Value);
            var target = owner < 0 ? join.Page.View.Id : owners[owner].Id;
            WriteField(output, Token, join.Updates.Token);
            WriteField(output, Kept, join.Page.KeepsState ? join.Page.Kept.Sealed : null);
            WriteField(output, Event, name);
            WriteField(output, Target, target == 0 ? null : $"{target}");
            foreach (var attribute in form.Attributes.Where(attribute => attribute.Name.StartsWith(ValueAttribute, StringComparison.OrdinalIgnoreCase)))
            {
                WriteField(output, ValuePrefix + attribute.Name[ValueAttribute.Length..], WebUtility.HtmlDecode(attribute.Value));
            }
        }

        output.Write(markup[copied..]);
    }

    /// <summary>Tries each '>' in turn, since one may stand inside a quoted value.</summary>
    private static MarkupToken? ReadTag(ReadOnlySpan<byte> markup, out int length)
    {
        for (length = 0; markup[length..].IndexOf((byte)'>') is >= 0 and var found;)
        {
            length += found + 1;
            if (MarkupScanner.Scan(Encoding.UTF8.GetString(markup[..length]))[0] is { Unfinished: false } tag)
            {
                return tag;
            }
        }

        return null;
    }

    private static string? ValueOf(MarkupToken tag, string name) => WebUtility.HtmlDecode(tag.Attributes.Find(attribute => attribute.Is(name))?.Value);

    private static void WriteField(PooledBuffer output, string name, string? value)
    {
        var field = Html.If(value is not null, $"""<input type="hidden" name="{name}" value="{value}">""");
        new MarkupWriter(output, withMarkers: false).Write(field.ToValue());
    }
}
