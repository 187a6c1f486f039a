namespace Tandem.Views;

/// <summary>The components in one instance's markup, by class and key, from one render to the next.</summary>
internal sealed class PlacedComponents(Mount owner)
{
    private readonly Dictionary<(LiveType Type, string Key), Mount> mounts = [];

    /// <summary>A render begins, and will place again those that stay.</summary>
    public void ReleaseAll()
    {
        foreach (var component in mounts.Values)
        {
            component.Rendering.Release();
        }
    }

    public async ValueTask<Rendering> PlaceAsync(ComponentCall call, Surroundings? around)
    {
        var key = call.Key;
        Mount? component;
        for (var twin = 2; mounts.TryGetValue((call.Type, key), out component) && component.Rendering.IsPlaced; twin++)
        {
            owner.Page.ReportDuplicate($"The key '{call.Key}' stands twice among the {call.Type.Name} components of {owner.Type.Name}.");
            key = $"{call.Key}#{twin}";
        }

        // A mount that changes its parent before it throws would otherwise be tried without end.
        if (component is null or { IsGone: true } || (component.Rendering.Fault is { Step: FailedStep.Mount } && !owner.Page.IsRenderingOverAgain))
        {
            component = mounts[(call.Type, key)] = await owner.Page.Components.MountAsync(owner, call, key, around, failed: component is { IsGone: false } ? component : null);
            return component.Rendering.Place(around, renders: false);
        }

        component.Rendering.Place(around, renders: !component.IsWithheld);
        await (component.IsWithheld ? default : PassParametersAsync(component, call));
        return component.Rendering;
    }

    /// <summary>Unmounts those that no markup holds.</summary>
    public async ValueTask SweepAsync()
    {
        foreach (var (identity, component) in mounts)
        {
            if (!component.Rendering.IsPlaced)
            {
                mounts.Remove(identity);
                await component.UnmountAsync();
            }
        }
    }

    private static async ValueTask PassParametersAsync(Mount component, ComponentCall call)
    {
        try
        {
            call.SetParameters?.Invoke(component.Instance);
            await component.Instance.ParamsChangedAsync();
            component.Rendering.Fault?.AllowRender();
        }
        catch (Exception exception) when (PageFaults.CanContain(component.Page, exception))
        {
            await component.Page.Faults.AddAsync(component, call.Type, FailedStep.Parameters, exception);
        }
    }
}
