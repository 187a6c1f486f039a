using Tandem.Guards;

namespace Tandem.Views;

/// <summary>A page's components, by the ids that events address them by, and which of them its user may see.</summary>
internal sealed class PageComponents(Page page)
{
    private readonly Dictionary<int, Mount> byId = [];

    /// <summary>For the classes with authorization attributes. Each is judged once, until a review.</summary>
    private Dictionary<LiveType, bool>? verdicts;

    /// <summary>A snapshot.</summary>
    public Mount[] All => [.. byId.Values];

    public Mount? Find(int id) => byId.GetValueOrDefault(id);

    public void Remove(Mount mount) => byId.Remove(mount.Id);

    /// <summary>Mounts the component, or else something empty in its place if it throws, or an attribute or a filter refuses it.</summary>
    /// <param name="parent">What renders it.</param>
    /// <param name="call">Its class and parameters.</param>
    /// <param name="key">Its key among its siblings.</param>
    /// <param name="around">What encloses it.</param>
    /// <param name="failed">What has stood in its place since the last try threw.</param>
    public async ValueTask<Mount> MountAsync(Mount parent, ComponentCall call, string key, Surroundings? around, Mount? failed)
    {
        var path = $"{parent.Path}/{call.Type.FullName}:{key}";
        var earlier = failed?.Rendering.Fault;
        await (failed?.UnmountAsync() ?? default);
        Mount? component = null;
        Exception? thrown = null;
        try
        {
            if (await AllowsAsync(call.Type) && await page.TryRunAsync(LiveStepKind.Mount, call.Type.Type, StartAsync))
            {
                return component!;
            }
        }
        catch (Exception exception) when (PageFaults.CanContain(page, exception))
        {
            thrown = exception;
        }

        // A filter may have thrown after the mount.
        await (component?.UnmountAsync() ?? default);
        var standIn = new Mount(page, parent, WithheldComponent.Type, IdFor(path), path);
        byId[standIn.Id] = standIn;
        if (thrown is not null)
        {
            standIn.Rendering.Fault = earlier;
            await page.Faults.AddAsync(standIn, call.Type, FailedStep.Mount, thrown);
        }

        return standIn;

        ValueTask StartAsync()
        {
            var added = new Mount(page, parent, call.Type, IdFor(path), path);
            added.Rendering.Place(around, renders: true);
            call.SetParameters?.Invoke(added.Instance);
            return (component = byId[added.Id] = added).StartAsync();
        }
    }

    /// <summary>Tells each that the page has connected. One that throws is mounted anew by the next render, which contains it if it throws again.</summary>
    public async ValueTask ConnectAsync()
    {
        foreach (var component in All)
        {
            try
            {
                await component.ConnectAsync();
            }
            catch (Exception exception) when (PageFaults.CanContain(page, exception))
            {
                ViewLog.StepFailed(page.Services.Logger, exception, $"{component.Type.Name}.ConnectedAsync");
                await component.UnmountAsync();
                component.Parent!.Rendering.Invalidate();
            }
        }
    }

    /// <summary>Unmounts what the user may no longer see, and has the next render try again what they may see by now.</summary>
    /// <param name="isOtherUser">Whether their claims have changed, which may also change what a filter says.</param>
    public async ValueTask ReviewAsync(bool isOtherUser)
    {
        var mayShowMore = isOtherUser;
        foreach (var (type, allowed) in verdicts?.ToArray() ?? [])
        {
            mayShowMore |= (verdicts![type] = await JudgeAsync(type)) && !allowed;
        }

        foreach (var component in All.Where(component => !component.IsGone))
        {
            var stays = component.IsWithheld ? !mayShowMore
                : verdicts?.GetValueOrDefault(component.Type, true) != false && (!isOtherUser || await page.RevalidateAsync(component.Type.Type));
            if (!stays)
            {
                await component.UnmountAsync();
                component.Parent!.Rendering.Invalidate();
            }
        }
    }

    private async ValueTask<bool> AllowsAsync(LiveType type) =>
        type.Guard is null || ((verdicts ??= []).TryGetValue(type, out var allows) ? allows : verdicts[type] = await JudgeAsync(type));

    private async ValueTask<bool> JudgeAsync(LiveType type) => await page.Gate.AuthorizeAsync(page, page.Place, type.Guard!) is not null;

    /// <summary>
    /// The id follows from the path, so that an event queued during a restart finds its component again. It also follows
    /// from the view, so that an event from an earlier view finds nobody.
    /// </summary>
    private int IdFor(string path)
    {
        var hash = 2166136261;
        foreach (var character in path.StartsWith('/') ? $"{page.View.Id}{path}" : path)
        {
            hash = (hash ^ character) * 16777619;
        }

        var id = (int)(hash >> 2) | (1 << 29);
        while (byId.ContainsKey(id))
        {
            id++;
        }

        return id;
    }
}
