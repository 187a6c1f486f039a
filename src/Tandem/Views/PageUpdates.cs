using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Diffing;
using Tandem.Events;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>How much of the tree an update holds.</summary>
internal enum TreeForm
{
    Patch,
    Whole,
    Outline,
}

/// <summary>Remembers what the browser has of a page, and writes the update that brings it to the present.</summary>
internal sealed class PageUpdates(Page page)
{
    private string? title;
    private string? head;
    private Location? location;
    private bool isLeaving;

    /// <summary>The last tree that the browser was sent.</summary>
    public Node? Tree { get; private set; }

    /// <summary>Where the page is to load a new document from, once app code has led it somewhere that needs one.</summary>
    public string? Redirect { get; private set; }

    /// <summary>The token that the last update held, if it held one.</summary>
    public string? Token { get; private set; }

    public bool IsDue => !page.Commands.IsEmpty || page.Navigation is not null || (page.HasChanged && !isLeaving);

    /// <summary>The browser has this page's token already.</summary>
    public void SkipToken() => location = page.Location;

    /// <summary>The browser has this tree already.</summary>
    public void Assume(Node? tree) => Tree = tree;

    /// <summary>Follows any navigation, and renders. Returns the tree, or the last one if the page is leaving.</summary>
    public async ValueTask<Node?> RenderAsync()
    {
        while (true)
        {
            if (page.Navigation is not null && await Navigator.FollowAsync(page) is { } url)
            {
                // A link to a download leaves the document where it is, so only a view that can't render stops for good.
                isLeaving |= page.View.IsGone || page.View.Rendering.Node is null;
                page.Commands.Redirect(Redirect = url, await FlashCookie.ForAsync(page));
                return Tree;
            }

            var tree = isLeaving ? Tree : await page.RenderAsync();
            if (page.Navigation is null)
            {
                return tree;
            }
        }
    }

    /// <summary>Writes the tree, kept state and token into the open object. If it throws, nothing counts as sent.</summary>
    /// <param name="output">Has an object open.</param>
    /// <param name="tree">What <see cref="RenderAsync"/> returned.</param>
    /// <param name="form">How much of it to write.</param>
    /// <param name="notes">Receives the shapes that the tree uses.</param>
    /// <returns>A limit that the page has run into, if any.</returns>
    public Failure? Write(PooledBuffer output, Node? tree, TreeForm form, PatchNotes notes)
    {
        WriteTree(output, tree, form, notes);
        Failure? tooLarge = null;
        if (page.KeepsState && !isLeaving && page.Kept.Update(out tooLarge))
        {
            WriteKept(output.WriteKey("k"u8), page.Kept.Sealed);
        }

        Token = null;
        if (!ReferenceEquals(location, page.Location) && !isLeaving)
        {
            location = page.Location;
            output.WriteKey("token"u8).WriteString(Token = IssueToken());
        }

        if ((title != page.Title || head != page.Head?.Markup) && !isLeaving)
        {
            (title, head) = (page.Title, page.Head?.Markup);
            if (form != TreeForm.Outline && !page.Location.Route.IsEmbedded)
            {
                page.Commands.Title(title, head);
            }
        }

        // A live page hears of them when it has joined. By then it may be whole again, and Development's panel has loaded.
        if (page.HasHadFaults && !isLeaving && (form != TreeForm.Outline || page.Location.Route.IsHttpOnly))
        {
            page.Faults.Tell();
        }

        Tree = tree;
        notes.MarkSent();
        if (notes.DuplicateKeys is [var problem, ..])
        {
            page.ReportDuplicate(problem);
        }

        return tooLarge;
    }

    /// <summary>Writes the rest of an update, and closes its object.</summary>
    public void Finish(PooledBuffer output, in EventOutcome outcome)
    {
        page.Commands.WriteTo(output);
        if (outcome.Value.Bytes is { } value)
        {
            output.WriteKey("v"u8);
            if (outcome.Value.IsBinary)
            {
                output.WriteString(Convert.ToBase64String(value));
            }
            else
            {
                output.Write(value);
            }
        }

        if (outcome.Invalid)
        {
            output.WriteKey("invalid"u8).WriteBoolean(true);
        }

        if (outcome.Failure is { } failure)
        {
            Commands.WriteFailure(output, failure);
        }

        output.Write((byte)'}');
    }

    private static void WriteKept(PooledBuffer output, string? text)
    {
        if (text is null)
        {
            output.Write("null"u8);
        }
        else
        {
            output.WriteString(text);
        }
    }

    private void WriteTree(PooledBuffer output, Node? tree, TreeForm form, PatchNotes notes)
    {
        var start = output.Length;
        if (form != TreeForm.Patch)
        {
            new NodeWriter(output.WriteKey("t"u8), notes, form == TreeForm.Outline ? NodeForm.Outline : NodeForm.Whole).Write(tree);
        }
        else if (!new PatchWriter(output.WriteKey("p"u8), notes).WriteChange(Tree, tree))
        {
            output.Length = start;
        }
    }

    private string IssueToken() => page.Services.Seals.Seal(new PageToken(
        page.View.Type.FullName,
        page.View.Id,
        page.Location.Url.Local,
        PageSeals.OwnerOf(page),
        page.Join.Culture.Name,
        page.Join.UICulture.Name,
        page.Services.Assets.Version,
        page.Location.Route.IsEmbedded ? page.View.Type.Type.Assembly.GetName().Name : null,
        page.Location.Route.Parameters,
        page.Services.Core.Options.KeepFromRequest is null ? null : new(page.Items)));
}
