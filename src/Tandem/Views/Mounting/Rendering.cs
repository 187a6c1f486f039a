using Tandem.Forms;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>
/// What one instance last rendered, with its components filled in. A change renders its own instance and rebuilds the
/// nodes above it; everything beside that path stays the same object, which the differ skips.
/// </summary>
internal sealed class Rendering(Mount mount)
{
    [ThreadStatic]
    private static Mount? current;

    private RowMemory? rows;
    private List<ShownForms.Shown>? forms;
    private Html markup;
    private Dictionary<(LiveType Type, string Key), Mount>? components;

    /// <summary>What fills each placeholder of the markup, in order.</summary>
    private List<Mount>? children;
    private bool mustRender = true;

    /// <summary>Whose Render is running on this thread.</summary>
    public static Mount? Current => current;

    /// <summary>Whether this instance, or one inside it, has to render.</summary>
    public bool IsStale { get; private set; } = true;

    public Node? Node { get; private set; }

    /// <summary>Whether this is the root of a page that had no layout and has none now, so that a render would only find the same view again.</summary>
    private bool IsBareFrame => mount.Parent is null && mount.Page.Location.Route.Layouts is [] && markup.IsPlaceholder && children is [var only] && only == mount.Page.View;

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

    /// <summary>Brings <see cref="Node"/> up to date. If app code throws, the next call takes up what is left.</summary>
    public async ValueTask RefreshAsync()
    {
        var renders = mustRender && !IsBareFrame;
        (IsStale, mustRender) = (false, false);
        try
        {
            if (renders)
            {
                markup = Render();
                await (markup.HasPlaceholders || children is not null ? PlaceChildrenAsync() : default);
            }

            for (var index = 0; index < children?.Count; index++)
            {
                await (children[index].Rendering.IsStale ? children[index].Rendering.RefreshAsync() : default);
            }

            var content = markup.HasPlaceholders ? new Html(new PlaceholderFiller(children!).Fill(markup.ToValue().Node!)) : markup;
            Node = mount.Parent is null ? content.ToValue().Node : new OwnerNode(mount, mount.Id, mount.Instance is LiveView, content.ToTemplate());
        }
        catch
        {
            (IsStale, mustRender) = (true, mustRender || renders);
            throw;
        }
    }

    public async ValueTask UnmountChildrenAsync()
    {
        foreach (var component in components?.Values.ToArray() ?? [])
        {
            await component.UnmountAsync();
        }

        (components, children, markup, rows, forms) = (null, null, default, null, null);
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

    private async ValueTask PlaceChildrenAsync()
    {
        var calls = new List<Placeholder>();
        PlaceholderFiller.Collect(markup.ToValue().Node, calls);
        (children ??= []).Clear();
        var placed = calls is [not ComponentCall] && components is null ? null : new HashSet<Mount>();
        foreach (var placeholder in calls)
        {
            children.Add(placeholder is ComponentCall call ? await PlaceAsync(call, placed!) : mount.Page.View);
        }

        if (components?.Count > placed?.Count)
        {
            foreach (var (identity, component) in components.Where(entry => !placed.Contains(entry.Value)).ToArray())
            {
                components.Remove(identity);
                await component.UnmountAsync();
            }
        }
    }

    private async ValueTask<Mount> PlaceAsync(ComponentCall call, HashSet<Mount> placed)
    {
        components ??= [];
        var key = call.Key;
        Mount? component;
        for (var twin = 2; components.TryGetValue((call.Type, key), out component) && placed.Contains(component); twin++)
        {
            mount.Page.ReportDuplicate($"The key '{call.Key}' stands twice among the {call.Type.Name} components of {mount.Type.Name}.");
            key = $"{call.Key}#{twin}";
        }

        if (component is null or { IsGone: true })
        {
            component = components[(call.Type, key)] = await mount.Page.MountComponentAsync(mount, call, key);
        }
        else if (!component.IsWithheld)
        {
            call.SetParameters?.Invoke(component.Instance);
            (component.Rendering.mustRender, component.Rendering.IsStale) = (true, true);
            await component.Instance.ParamsChangedAsync();
        }

        placed.Add(component);
        return component;
    }
}
