using Tandem.Guards;
using Tandem.Keep;
using Tandem.Presence;

namespace Tandem.Views;

/// <summary>One instance's life on a page: its lifecycle, and the subscriptions, timers and work that end with it.</summary>
internal sealed class Mount : IPresenceOwner
{
    private List<IDisposable>? owned;
    private Task? subscribing;
    private bool hasConnected;

    /// <param name="page">Where it lives.</param>
    /// <param name="parent">What renders it.</param>
    /// <param name="type">Its class.</param>
    /// <param name="id">What events address it by. A remount gives it the same one.</param>
    /// <param name="path">What its kept state is filed under.</param>
    public Mount(Page page, Mount? parent, LiveType type, int id, string path)
    {
        (Page, Parent, Type, Id, Path) = (page, parent, type, id, path);
        Instance = type.Create(page.Scope);
        Instance.AttachedMount = this;
        Rendering = new(this);
    }

    public Page Page { get; }

    public Mount? Parent { get; }

    public LiveType Type { get; }

    public int Id { get; }

    public string Path { get; }

    public LiveBase Instance { get; }

    public Rendering Rendering { get; }

    public bool IsRestored { get; private set; }

    public bool IsGone { get; private set; }

    public bool IsWithheld => Type == WithheldComponent.Type;

    public IServiceProvider Provider => Page.Services.Core.Provider;

    /// <summary>A page that goes may be reloading, or navigating to a view that is present in the same place.</summary>
    public bool HasLeft => false;

    /// <summary>Runs the lifecycle up to the first render. If that throws, the instance is unmounted.</summary>
    public async ValueTask StartAsync()
    {
        try
        {
            if (KeptMembers.Has(Instance))
            {
                IsRestored = Page.Kept.Add(this);
            }

            await Instance.MountAsync();

            // A view that leaves while mounting has not loaded what its other methods count on.
            if (Instance is LiveView && Page.Navigation is { Kind: not NavigationKind.Patch })
            {
                return;
            }

            await (Interlocked.Exchange(ref subscribing, Task.CompletedTask) ?? Task.CompletedTask);
            await Instance.ParamsChangedAsync();
            await (Page.IsConnected ? ConnectAsync(isPartOfMount: true) : default);
        }
        catch
        {
            await UnmountAsync();
            throw;
        }
    }

    /// <summary>Holds back what follows <c>MountAsync</c> until a subscription made in it is live across nodes.</summary>
    public void StartAfter(Task live)
    {
        if (!live.IsCompleted && subscribing != Task.CompletedTask)
        {
            subscribing = subscribing is null ? live : Task.WhenAll(subscribing, live);
        }
    }

    public ValueTask ConnectAsync(bool isPartOfMount = false)
    {
        if (hasConnected || IsGone)
        {
            return default;
        }

        hasConnected = true;
        foreach (var resource in owned ?? [])
        {
            (resource as MountTimer)?.Start();
        }

        Rendering.Invalidate();
        return isPartOfMount || Page.Filters is [] ? Instance.ConnectedAsync() : Page.AsStep(Type.Type, Instance.ConnectedAsync)();
    }

    /// <summary>Runs app code of this instance from the page's mailbox, and has it render afterwards.</summary>
    public ValueTask RunAsync<T>(Func<T, ValueTask> work, T argument)
    {
        if (IsGone)
        {
            return default;
        }

        Rendering.Invalidate();
        return work(argument);
    }

    /// <summary>Queues work for <see cref="RunAsync"/>. Safe from any thread.</summary>
    public void Post(Func<ValueTask> work) => Page.Join.Post(() => RunAsync(static work => work(), work));

    public ValueTask WhenConnectedAsync(Func<ValueTask> work)
    {
        if (Page.IsConnected)
        {
            return work();
        }

        _ = new MountTimer(this, TimeSpan.Zero, repeats: false, work);
        return default;
    }

    /// <summary>Disposes of a resource when this instance unmounts.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        if (IsGone)
        {
            resource.Dispose();
            throw new InvalidOperationException($"{Type.Name} has been unmounted, so it can start nothing new.");
        }

        (owned ??= []).Add(resource);
        return resource;
    }

    public void Disown(IDisposable resource) => owned?.Remove(resource);

    public void DisposeOwned() => Interlocked.Exchange(ref owned, null)?.ForEach(static resource => resource.Dispose());

    /// <summary>Unmounts the components inside, then this instance. Never throws.</summary>
    public async ValueTask UnmountAsync()
    {
        if (IsGone)
        {
            return;
        }

        IsGone = true;
        await Rendering.UnmountChildrenAsync();
        Page.Forget(this);
        DisposeOwned();
        try
        {
            await Instance.UnmountAsync();
        }
        catch (Exception exception)
        {
            ViewLog.StepFailed(Page.Services.Logger, exception, $"{Type.Name}.UnmountAsync");
            await Page.ReportAsync(Type.Type, exception);
        }
    }
}
