using System.Runtime.CompilerServices;
using System.Security.Claims;
using Tandem.Connections;
using Tandem.Guards;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>One tab's view, its components and its layouts, and the state that they share. Only its mailbox touches it.</summary>
internal sealed class Page : IStepOwner
{
    /// <summary>A component may change its parent while it renders, but not without end.</summary>
    private const int MostRendersInARow = 10;

    private readonly Mount frame;
    private SharedScope? scope;
    private PageComponents? components;
    private PageFaults? faults;
    private LiveFlash? flash;
    private KeptState? kept;
    private List<Task>? work;
    private StrongBox<Html>? antiforgeryField;
    private bool hasReportedDuplicate;

    public Page(ViewServices services, Join join, Caller caller, Location location)
    {
        (Services, Join, Caller, Location, Items) = (services, join, caller, location, caller.Items);
        frame = new Mount(this, null, LayoutFrame.Type, -1, "layout");
    }

    public ViewServices Services { get; }

    public Join Join { get; }

    /// <summary>The request for the page, and later the latest of its connection.</summary>
    public Caller Caller { get; private set; }

    public Connection? Connection => Join.Connection;

    public ClaimsPrincipal User => Location.User;

    /// <summary>What the app kept of the page's first request.</summary>
    public IReadOnlyDictionary<string, string> Items { get; set; }

    public Gate Gate => Services.Gate;

    public Place Place => Location.Place;

    public FilterType[] Filters => Location.Filters;

    public Location Location { get; private set; }

    /// <summary>Serves constructors, and lives as long as the page.</summary>
    public IServiceProvider Scope => (scope ??= new(Services.Scopes.CreateAsyncScope(this))).ServiceProvider;

    public Mount View { get; private set; } = null!;

    public string Title { get; set; } = "";

    public PageHead? Head { get; set; }

    public int? StatusCode { get; set; }

    public bool IsConnected { get; private set; }

    /// <summary>Whether anything has asked for a render since the last one began.</summary>
    public bool HasChanged { get; set; }

    /// <summary>Whether the render under way has had to start over more than once, because components changed what is above them.</summary>
    public bool IsRenderingOverAgain { get; private set; }

    public PageComponents Components => components ??= new(this);

    public PageFaults Faults => faults ??= new(this);

    public bool HasHadFaults => faults is not null;

    /// <summary>Where app code has asked to go.</summary>
    public Navigation? Navigation { get; private set; }

    public Commands Commands { get; } = new();

    public LiveSession Session => field ??= new(Services.Sessions, Caller.SessionId!);

    public LiveFlash Flash => flash ??= new(this);

    /// <summary>Each token differs from the last, so the page keeps one rather than patch it with each render.</summary>
    public Html AntiforgeryField => (antiforgeryField ??= new(Services.Antiforgery.FieldFor(this))).Value;

    public KeptState Kept => kept ??= new(this);

    public bool KeepsState => kept is not null;

    public void Request(Navigation? navigation) => Navigation = navigation;

    public void Invalidate() => (View ?? frame).Rendering.Invalidate();

    /// <summary>The instance that an event's target names, or null if that is gone.</summary>
    public Mount? Find(int id) => id == View.Id ? View : components?.Find(id);

    /// <summary>Mounts the location's view, in place of the one that was there.</summary>
    /// <exception cref="StepRefusedException">A filter has refused, and the page has no view that can render.</exception>
    public async ValueTask MountAsync(Location location, int viewId)
    {
        await (View?.UnmountAsync() ?? default);
        MoveTo(location);
        (Title, Head) = (location.Route.View.Name, null);
        await this.RunAsync(LiveStepKind.Mount, location.Route.View.Type, () =>
        {
            View = new Mount(this, frame, location.Route.View, viewId, "");
            Invalidate();
            return View.StartAsync();
        });
    }

    /// <summary>Moves the view to another URL of its own.</summary>
    /// <exception cref="StepRefusedException">A filter has refused, and the page is where it was.</exception>
    public async ValueTask ChangeParamsAsync(Location location)
    {
        var before = Location;
        try
        {
            MoveTo(location);
            await this.RunAsync(LiveStepKind.Navigation, View.Type.Type, () => View.RunAsync(static view => view.ParamsChangedAsync(), View.Instance));
        }
        catch (StepRefusedException)
        {
            Location = before;
            throw;
        }
    }

    /// <summary>Judges the page by its connection's present caller, and returns whether they may stay.</summary>
    public async ValueTask<bool> ReauthorizeAsync()
    {
        var caller = Connection!.Caller;
        if (await Services.Router.LocateAsync(Location.Url, this) is not { } judged || PageSeals.OwnerOf(caller, judged) != PageSeals.OwnerOf(this))
        {
            return false;
        }

        var isOtherUser = Caller.DigestOf(judged.User) != Caller.DigestOf(User);
        (Caller, Location.User) = (caller, judged.User);
        if (await Location.PassAsync(Gate, this, counts: false) is not null || (isOtherUser && !await this.RevalidateAsync(View.Type.Type)))
        {
            return false;
        }

        await ReviewComponentsAsync(isOtherUser);
        if (isOtherUser)
        {
            antiforgeryField = null;
            Invalidate();
        }

        return true;
    }

    public ValueTask ReviewComponentsAsync(bool isOtherUser) => components?.ReviewAsync(isOtherUser) ?? default;

    public void Forget(Mount mount)
    {
        components?.Remove(mount);
        kept?.Remove(mount);
        faults?.Remove(mount);
    }

    /// <summary>Keeps the page's services, and those of the running event, for work that may outlast them.</summary>
    public HeldServices HoldServices() => new(scope);

    /// <summary>Notes slow work, for a page that has no connection over which its result could follow.</summary>
    public void Track(Task task)
    {
        if (!IsConnected)
        {
            (work ??= []).Add(task);
        }
    }

    /// <summary>Hands over the slow work started since the last call.</summary>
    public List<Task>? TakeWork() => Interlocked.Exchange(ref work, null);

    public async ValueTask ConnectAsync()
    {
        (IsConnected, work) = (true, null);
        await View.ConnectAsync();
        await (components?.ConnectAsync() ?? default);
    }

    /// <param name="isShown">Whether the user will see this render, and so its flash messages.</param>
    public async ValueTask<Node?> RenderAsync(bool isShown = true)
    {
        using var timer = Services.Core.Metrics.TimeRender(Join);
        for (var round = 0; frame.Rendering.IsStale; round++)
        {
            (HasChanged, IsRenderingOverAgain) = (false, round > 1);
            try
            {
                await (round < MostRendersInARow
                    ? frame.Rendering.RefreshAsync()
                    : throw new InvalidOperationException($"{View.Type.Name} changes its state each time that it renders. Check the callbacks that its components call from ParamsChangedAsync."));
            }
            catch (Exception exception)
            {
                await this.ReportAsync(View.Type.Type, exception);
                throw;
            }
        }

        HasChanged = false;
        kept?.ForgetRestored(except: faults);
        if (isShown && Navigation is null)
        {
            flash?.MarkShown();
        }

        return frame.Rendering.Node;
    }

    /// <summary>Once per page, since it would otherwise repeat with every render.</summary>
    public void ReportDuplicate(string problem)
    {
        if (!hasReportedDuplicate)
        {
            hasReportedDuplicate = true;
            ViewLog.DuplicateKey(Services.Logger, View.Type.Name, problem);
        }
    }

    public async ValueTask CloseAsync()
    {
        await (View?.UnmountAsync() ?? default);
        await frame.UnmountAsync();
        await (scope?.DisposeAsync() ?? default);
    }

    /// <summary>Ends the subscriptions, timers and presence of all instances, when one of them never finishes unmounting.</summary>
    public void LetGo()
    {
        foreach (var mount in (Mount?[])[View, frame, .. components?.All ?? []])
        {
            mount?.DisposeOwned();
        }
    }

    private void MoveTo(Location location)
    {
        Location = location;
        flash?.DropShown();
    }
}
