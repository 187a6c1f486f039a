using Tandem.Guards;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>An error boundary on a page. While its fallback shows, the components of its content stay mounted and keep their state.</summary>
internal sealed class BoundaryRegion(Mount owner, Boundary boundary, Surroundings? around, Region content, bool holdsView) : IPart
{
    private Exception? caught;
    private Region? fallback;

    public Node? Node { get; private set; }

    public Exception? Uncaught => fallback?.Uncaught;

    public static async ValueTask<BoundaryRegion> PlaceAsync(Mount owner, Boundary boundary, Surroundings? around)
    {
        if (boundary.Thrown is { } thrown && boundary.TakeTurnToReport())
        {
            ViewLog.StepFailed(owner.Page.Services.Logger, thrown, $"The content of an error boundary in {owner.Type.Name}");
            await owner.Page.ReportAsync(owner.Type.Type, thrown);
        }

        var view = owner.Page.View.Rendering;
        var before = view.Around;
        var content = await Region.PlaceAsync(owner, boundary.Content, new(boundary, around));
        return new(owner, boundary, around, content, holdsView: view.Around != before);
    }

    public async ValueTask RefreshAsync()
    {
        await content.RefreshAsync();
        var exception = boundary.Thrown ?? content.Uncaught;
        if (exception != caught)
        {
            fallback?.Release();
            fallback = exception is null ? null : await Region.PlaceAsync(owner, owner.Rendering.Within(boundary.Fallback, exception), around);
            caught = exception;
        }

        if (fallback is null)
        {
            Node = content.Node;
            return;
        }

        await fallback.RefreshAsync();

        // The client learns from the tree which view a layout's events are for.
        Node = holdsView ? new OwnerNode(owner.Page.View, owner.Page.View.Id, isView: true, fallback.Markup.ToTemplate()) : fallback.Node;
    }

    public void Release()
    {
        content.Release();
        fallback?.Release();
    }
}
