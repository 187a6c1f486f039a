using Tandem.Templates;

namespace Tandem.Views;

/// <summary>A piece of one instance's markup that has placeholders, and what fills each of them.</summary>
internal sealed class Region : IPart
{
    private readonly Node? markup;
    private readonly List<IPart> parts = [];

    private Region(Html markup) => this.markup = markup.ToValue().Node;

    public Node? Node { get; private set; }

    public Exception? Uncaught { get; private set; }

    public Html Markup => Node is { } node ? new(node) : default;

    public bool HasBoundary => parts.Exists(static part => part is BoundaryRegion or Region { HasBoundary: true });

    /// <summary>Whether this is nothing but that part.</summary>
    public bool IsOnly(IPart part) => markup is Placeholder && parts[0] == part;

    /// <summary>Mounts the markup's components, or passes them their parameters.</summary>
    public static async ValueTask<Region> PlaceAsync(Mount owner, Html markup, Surroundings? around)
    {
        var region = new Region(markup);
        var placeholders = new List<Placeholder>();
        PlaceholderFiller.Collect(region.markup, placeholders);
        foreach (var placeholder in placeholders)
        {
            region.parts.Add(placeholder switch
            {
                ComponentCall call => await owner.Rendering.Components.PlaceAsync(call, around),
                Provision provision => await PlaceAsync(owner, provision.Content, new(provision, around)),
                Boundary boundary => await BoundaryRegion.PlaceAsync(owner, boundary, around),
                _ => owner.Page.View.Rendering.Place(around, renders: around is not null || owner.Page.View.Rendering.Around is not null),
            });
        }

        return region;
    }

    public async ValueTask RefreshAsync()
    {
        Uncaught = null;
        foreach (var part in parts)
        {
            await (part is Rendering { IsStale: false } ? default : part.RefreshAsync());
            Uncaught ??= part.Uncaught;
        }

        Node = markup is { HasPlaceholders: true } ? new PlaceholderFiller(parts).Fill(markup) : markup;
    }

    public void Release() => parts.ForEach(static part => part.Release());
}
