using System.Buffers;
using Tandem.Buffers;

namespace Tandem.Templates;

/// <summary>Writes a tree as HTML.</summary>
/// <param name="output">Receives UTF-8.</param>
/// <param name="withMarkers">Whether to write the comments by which a client finds the holes.</param>
/// <param name="owners">Receives where each owner stands in the output, inner ones first.</param>
internal readonly struct MarkupWriter(PooledBuffer output, bool withMarkers, List<(Range Range, int Id)>? owners = null)
{
    // A parser turns a carriage return into a line feed unless it is escaped.
    private static readonly SearchValues<char> Escaped = SearchValues.Create("&<>\"\r");

    public void Write(Value value)
    {
        switch (value.Node)
        {
            case TemplateNode node:
                Write(node.Template);
                break;
            case ListNode list:
                foreach (var row in list.Rows)
                {
                    Write(row);
                }

                break;
            case OwnerNode owner:
                var start = output.Length;
                Write(owner.Content);
                owners?.Add((start..output.Length, owner.Id));
                break;
            case SharedNode shared:
                Write(shared.Content);
                break;
            case RawNode raw:
                output.WriteText(raw.Markup);
                break;
            case EncodedNode encoded:
                output.Write(encoded.Markup.Span);
                break;
            case StreamNode stream:
                foreach (var operation in stream.Rows())
                {
                    Write(operation.Row);
                }

                break;
            case Placeholder:
                throw new InvalidOperationException("A component renders only inside a live view or its layouts, not in a document or through ToString. So do Html.Provide and Html.ErrorBoundary.");
        }
    }

    private void Write(in Template template)
    {
        Span<char> scratch = stackalloc char[Template.ScratchLength];
        var literals = template.Shape.Utf8Literals;
        var holes = template.Shape.Holes;
        for (var index = 0; index < holes.Length; index++)
        {
            output.Write(literals[index]);
            var hole = holes[index];
            if (hole.Kind == HoleKind.Attribute)
            {
                WriteAttribute(template, index, scratch);
                continue;
            }

            var marked = withMarkers && hole.Kind == HoleKind.Marked;
            output.WriteText(marked ? Hole.StartMarker : "");
            if (hole.Group is null && template.Values[index].Node is not null)
            {
                Write(template.Values[index]);
            }
            else
            {
                WriteEscaped(template.Text(index, scratch));
            }

            output.WriteText(marked ? Hole.EndMarker : "");
        }

        output.Write(literals[^1]);
    }

    private void WriteAttribute(in Template template, int index, Span<char> scratch)
    {
        if (!template.Omits(index))
        {
            output.Write((byte)' ');
            output.WriteText(template.Shape.Holes[index].Group!.Name);
            output.Write("=\""u8);
            WriteEscaped(template.Text(index, scratch));
            output.Write((byte)'"');
        }
    }

    private void WriteEscaped(ReadOnlySpan<char> text)
    {
        while (text.IndexOfAny(Escaped) is >= 0 and var index)
        {
            output.WriteText(text[..index]);
            output.Write(text[index] switch
            {
                '&' => "&amp;"u8,
                '<' => "&lt;"u8,
                '>' => "&gt;"u8,
                '"' => "&quot;"u8,
                _ => "&#13;"u8,
            });
            text = text[(index + 1)..];
        }

        output.WriteText(text);
    }
}
