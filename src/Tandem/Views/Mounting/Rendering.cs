using Tandem.Forms;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>
/// What one instance last rendered, with its components filled in. A change renders its own instance and rebuilds the
/// nodes above it; everything beside that path stays the same object, which the differ skips.
/// </summary>
internal sealed class Rendering(Mount mount) : IPart
{
    [ThreadStatic]
    private static Mount? current;

    private RowMemory? rows;
    private List<ShownForms.Shown>? forms;
    private Html markup;
    private PlacedComponents? components;

    /// <summary>Null while the markup has no placeholders.</summary>
    private Region? region;
    private bool mustRender = true;

    /// <summary>Whose Render is running on this thread.</summary>
    public static Mount? Current => current;

    /// <summary>Whether this instance, or one inside it, has to render.</summary>
    public bool IsStale { get; private set; } = true;

    public Node? Node { get; private set; }

    public Exception? Uncaught => Fault?.Exception ?? region?.Uncaught;

    /// <summary>Set while the instance shows nothing, because it has thrown.</summary>
    public Fault? Fault { get; set; }

    /// <summary>What encloses the instance in the markup of those above it.</summary>
    public Surroundings? Around { get; private set; }

    /// <summary>Whether the parent's present markup holds the instance.</summary>
    public bool IsPlaced { get; private set; }

    public PlacedComponents Components => components ??= new(mount);

    /// <summary>Whether this is the root of a page that had no layout and has none now, so that a render would only find the same view again.</summary>
    private bool IsBareFrame => mount.Parent is null && mount.Page.Location.Route.Layouts is [] && region?.IsOnly(mount.Page.View.Rendering) == true;

    /// <summary>Without a view there is no page to go on, unless its layout has a fallback.</summary>
    private bool CanFailAlone => mount.Instance is LiveComponent || Around is { HasBoundary: true };

    /// <summary>Takes a place in the parent's markup, which refreshes this next.</summary>
    public Rendering Place(Surroundings? around, bool renders)
    {
        (Around, IsPlaced) = (around, true);
        mustRender |= renders;
        IsStale |= renders;
        return this;
    }

    public void Release() => IsPlaced = false;

    public void Invalidate()
    {
        mustRender = true;
        mount.Page.HasChanged = true;
        for (var above = mount; above is not null; above = above.Parent)
        {
            above.Rendering.IsStale = true;
        }

        // Layouts show the view's title and URL.
        if (mount.Instance is LiveView)
        {
            mount.Parent!.Rendering.mustRender = true;
        }
    }

    /// <summary>Brings <see cref="Node"/> up to date. If a view or layout throws, the next call takes up what is left.</summary>
    public async ValueTask RefreshAsync()
    {
        var renders = mustRender && !IsBareFrame;
        (IsStale, mustRender) = (false, false);
        if (Fault is { Step: not FailedStep.Render })
        {
            Show(default);
            return;
        }

        try
        {
            if (renders)
            {
                markup = Render();
                await (markup.HasPlaceholders || region is not null ? PlaceAsync() : default);
            }

            await (region?.RefreshAsync() ?? default);
            await (components?.SweepAsync() ?? default);
            Show(region is null ? markup : region.Markup);
            if (Fault is not null)
            {
                mount.Page.Faults.Remove(mount);
            }
        }
        catch (Exception exception) when (CanFailAlone && PageFaults.CanContain(mount.Page, exception))
        {
            // Its last markup would go on showing a state that is past.
            mustRender = true;
            Show(default);
            await mount.Page.Faults.AddAsync(mount, mount.Type, FailedStep.Render, exception);
        }
        catch
        {
            (IsStale, mustRender) = (true, mustRender || renders);
            throw;
        }
    }

    public async ValueTask UnmountChildrenAsync()
    {
        components?.ReleaseAll();
        await (components?.SweepAsync() ?? default);
        (components, region, markup, rows, forms) = (null, null, default, null, null);
    }

    /// <summary>Makes markup as this instance's, so that what it calls can find the page.</summary>
    public Html Within<T>(Func<T, Html> render, T argument)
    {
        var outer = current;
        current = mount;
        try
        {
            return render(argument);
        }
        finally
        {
            current = outer;
        }
    }

    private Html Render() => Within(static self => self.RenderRows(), this);

    private Html RenderRows()
    {
        using var recording = ShownForms.Record(mount.Instance);
        var html = RowMemory.Render(ref rows, mount.Instance, static instance => instance.RenderMarkup());
        var before = forms;
        forms = recording.End();
        if (forms is not null)
        {
            FormCommands.Add(mount.Page.Commands, mount.Id, before ?? [], forms);
        }

        return html;
    }

    private void Show(Html content) =>
        Node = mount.Parent is null ? content.ToValue().Node : new OwnerNode(mount, mount.Id, mount.Instance is LiveView, content.ToTemplate());

    private async ValueTask PlaceAsync()
    {
        components?.ReleaseAll();
        region = markup.HasPlaceholders ? await Region.PlaceAsync(mount, markup, Around) : null;

        // Those that have gone leave before any further down arrive. But whether a fallback's components stay is known only afterwards.
        await (region is { HasBoundary: true } ? default : components?.SweepAsync() ?? default);
    }
}
