using System.Buffers.Text;
using System.Security.Cryptography;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Diffing;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>Writes a view's first render: its markup, and the JSON with which a client takes it over.</summary>
internal static class PageMarkup
{
    public static ReadOnlySpan<byte> RootTag => "<div live-root>"u8;

    /// <param name="output">Receives HTML.</param>
    /// <param name="join">The view's page.</param>
    /// <param name="tree">Its render.</param>
    /// <param name="id">What it will be parked under.</param>
    public static void Write(PooledBuffer output, PageJoin join, Node? tree, string id)
    {
        using var markup = PooledBuffer.Rent();
        var owners = new List<(Range, int)>();
        new MarkupWriter(markup, withMarkers: true, owners).Write(new Value(tree));
        using var json = PooledBuffer.Rent();
        WriteStart(json, join, tree, id);

        output.Write(RootTag);
        if (join.Page.Location.Route.IsEmbedded)
        {
            output.Write(markup.Span);
        }
        else
        {
            FormFallback.Write(output, markup.Span, owners, join);
        }

        output.Write("</div><script type=\"application/json\">"u8);

        // In JSON a '<' can stand only inside a string, where its escape means the same but can't end the script.
        var rest = json.Span;
        while (rest.IndexOf((byte)'<') is >= 0 and var index)
        {
            output.Write(rest[..index]);
            output.Write(rest[index + 1] is (byte)'/' or (byte)'s' or (byte)'S' ? @"\u003c"u8 : "<"u8);
            rest = rest[(index + 1)..];
        }

        output.Write(rest);
        output.Write("</script>"u8);
    }

    /// <summary>Equal for two trees that a patch can't tell apart, in any process: the markup, and the structure behind it.</summary>
    public static string HashOf(Node? tree)
    {
        using var content = PooledBuffer.Rent();
        new MarkupWriter(content, withMarkers: true).Write(new Value(tree));
        var notes = new PatchNotes();
        new NodeWriter(content, notes, NodeForm.Structure).Write(tree);

        // Only the browser knows a stream's rows, so no two renders of one are known to be alike.
        return notes.HasStreams ? RandomId.Create() : Base64Url.EncodeToString(SHA256.HashData(content.Span).AsSpan(0, 16));
    }

    private static void WriteStart(PooledBuffer json, PageJoin join, Node? tree, string id)
    {
        json.Write((byte)'{');
        json.WriteKey("base"u8).WriteString(join.Page.Location.Url.Href(Paths.Root));
        json.WriteKey("transports"u8).WriteText(join.Services.TransportList);
        json.WriteKey("user"u8).WriteString(join.Page.Caller.UserTag);
        if (join.Page.Location.Route.IsHttpOnly)
        {
            json.WriteKey("http"u8).WriteString(HashOf(tree));
        }
        else
        {
            json.WriteKey("id"u8).WriteString(id);
        }

        if (join.Services.IsDevelopment)
        {
            json.WriteKey("dev"u8).WriteBoolean(true);
        }

        if (join.Services.Options.ShowNotices)
        {
            NoticeTexts.Write(json.WriteKey("notices"u8), join.Page.Services);
        }

        var notes = new PatchNotes();
        join.Updates.Write(json, tree, TreeForm.Outline, notes);
        new KnownShapes().WriteMissing(json, join.FirstShapes = notes.Shapes);
        join.Updates.Finish(json, default);
    }
}
