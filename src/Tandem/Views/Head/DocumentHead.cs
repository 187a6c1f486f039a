using System.Text;
using Tandem.Buffers;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>Puts a view's head into a finished document, so that no document has to mention it.</summary>
internal static class DocumentHead
{
    private static readonly HashSet<string> InHead = ["html", "head", "base", "link", "meta", "noscript", "script", "style", "template", "title"];

    /// <summary>The view's elements go last, where its styles win. Those of the document that they replace are shelved for later views.</summary>
    public static void Write(PooledBuffer output, ReadOnlySpan<byte> document, PageHead head)
    {
        var length = document.IndexOf(PageMarkup.RootTag) is >= 0 and var root ? root : document.Length;
        var text = Encoding.UTF8.GetString(document[..length]);
        var (copied, templates) = (0, 0);
        foreach (var token in MarkupScanner.Scan(text))
        {
            var written = text.AsSpan(token.Start..token.End);
            if (templates == 0 && EndsHead(token, written))
            {
                break;
            }

            var isReplaced = templates == 0 && token.Kind == MarkupKind.StartTag && head.Replaces(token);
            output.Write(isReplaced ? "<template live-replaced>"u8 : []);
            output.WriteText(written);
            output.Write(isReplaced ? "</template>"u8 : []);
            copied = token.End;
            templates += token switch
            {
                { Kind: MarkupKind.StartTag, Name: "template" } => 1,
                { Kind: MarkupKind.EndTag, Name: "template" } => -1,
                _ => 0,
            };
        }

        output.WriteText(head.Markup);
        output.WriteText(text.AsSpan(copied));
        output.Write(document[length..]);
    }

    /// <summary>A document may leave out the tags of its head and body.</summary>
    private static bool EndsHead(MarkupToken token, ReadOnlySpan<char> written) => token.Kind switch
    {
        MarkupKind.StartTag => token.Unfinished || !InHead.Contains(token.Name),
        MarkupKind.EndTag => token.Name == "head",
        MarkupKind.Text => !written.TrimStart('\uFEFF').IsWhiteSpace(),
        _ => false,
    };
}
