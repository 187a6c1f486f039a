using System.Globalization;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Diffing;
using Tandem.Events;
using Tandem.Guards;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>A page's mailbox and its end of the connection: each event gets one reply with its patch, and each burst of other work one push.</summary>
internal sealed class PageJoin(ViewServices services, Caller caller) : Join(services.Core, caller)
{
    private static readonly Failure Reload = new(Failure.Unauthorized, "This page is no longer valid for this user. Load it again.");

    /// <summary>A page is weighed again once its updates add up to this, or to an eighth of its weight.</summary>
    private const int WorthWeighing = 16 * 1024;

    private Page? page;
    private int sentSinceWeighed;
    private PageUpdates updates = null!;

    /// <summary>Null until the join is accepted, so that nothing is pushed ahead of its reply.</summary>
    private KnownShapes? knownShapes;

    public Page Page => page!;

    public PageUpdates Updates => updates;

    /// <summary>The shapes that came with the first response, until a connection takes them over.</summary>
    public IReadOnlyCollection<Shape>? FirstShapes { get; set; }

    public Page Begin(Caller from, Location location)
    {
        page = new Page(services, this, from, location);
        updates = new PageUpdates(page);
        return page;
    }

    /// <summary>Roughly what the page holds with that tree. The view's own fields are taken to add half, since they share their text with it.</summary>
    public long WeightWith(Node? tree) => (2 * Footprint.BareJoin) + (TreeWeight.Of(tree) * 3 / 2) + (Page.KeepsState ? 4L * (Page.Kept.Sealed?.Length ?? 0) : 0);

    /// <summary>Runs a request's work in the mailbox, on the request's own thread and context if it is free.</summary>
    public Task<T> RunAsync<T>(Func<ValueTask<T>> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Func<ValueTask> message = async () =>
        {
            try
            {
                result.SetResult(await work());
            }
            catch (Exception exception)
            {
                result.SetException(exception);
            }
        };
        if (Mailbox.Add(message))
        {
            Mailbox.Execute();
        }

        return result.Task;
    }

    /// <summary>Mounts the view that a token names. Returns why not, if it can't.</summary>
    private async ValueTask<Failure?> RemountAsync(Caller from, string? sealedToken, string? kept)
    {
        if (services.Seals.OpenToken(sealedToken) is not { } token)
        {
            return Refuse("a view", "its token can't be read");
        }

        var who = new ScopeOwner(from, Connection) { Items = token.Items ?? from.Items };
        if (PageUrl.Parse(from.PathBase.ToUriComponent() + token.Url, from.PathBase) is not { } url
            || await services.Router.LocateAsync(url, who, LiveRoute.EmbeddingOf(token)) is not { } location
            || location.Route.View.FullName != token.View
            || location.Route.IsHttpOnly)
        {
            return Refuse(token.View, "its URL leads to no such live view that this user may see");
        }

        if (PageSeals.OwnerOf(from, location) != token.Owner)
        {
            return Refuse(token.View, "it was rendered for another session or user");
        }

        if (token.Assets != services.Assets.Version)
        {
            return new(Failure.Outdated, "A new release has other scripts or styles. Load the page again.");
        }

        // Or a token would buy any number of mounts.
        if (await location.PassAsync(services.Gate, who, counts: location.IsRateLimited) is { } refusal)
        {
            return refusal;
        }

        (Culture, UICulture) = (CultureInfo.GetCultureInfo(token.Culture), CultureInfo.GetCultureInfo(token.UICulture));
        ApplyCulture();
        KeptState.Restore(Begin(from, location), kept);
        updates.SkipToken();
        Page.Items = who.Items;
        try
        {
            await Page.MountAsync(location, token.ViewId);
            return null;
        }
        catch (StepRefusedException)
        {
            return Refuse(token.View, "a filter refuses it");
        }
    }

    /// <summary>Renders everything again after a hot reload. The whole tree goes, since the client keeps focus and input through that, whatever the edit.</summary>
    public void Refresh() => Post(() =>
    {
        if (knownShapes is null)
        {
            return default;
        }

        Page.Invalidate();
        Page.Commands.Event("$hot-reload", "null"u8.ToArray());
        return UpdateAsync(seq: 0, default, TreeForm.Whole);
    });

    public override string ToString() => page?.Location.Route.View.Name ?? "A view";

    protected override async ValueTask OpenAsync(JoinRequest request)
    {
        var from = Connection!.Caller;
        var isAdopted = page is not null;
        var refusal = isAdopted
            ? await AdoptAsync()
            : await RemountAsync(from, PageEvents.TextOf(request.Payload, "token"), PageEvents.TextOf(request.Payload, "kept"));
        if (refusal is not null)
        {
            await RefuseAsync(request, refusal);
            return;
        }

        ApplyCulture();
        knownShapes = Connection.Feature(static _ => new KnownShapes());
        if (isAdopted || Page.Navigation is not { Kind: not NavigationKind.Patch })
        {
            await Page.ConnectAsync();
        }

        var tree = IsClosed ? null : await updates.RenderAsync();
        if (IsClosed || !TryWeigh(WeightWith(tree)))
        {
            await RefuseAsync(request, Failure.NoRoom);
            return;
        }

        // Only now, since a client whose join is refused doesn't take its page's shapes over.
        lock (knownShapes)
        {
            foreach (var shape in FirstShapes ?? [])
            {
                knownShapes.Add(shape);
            }
        }

        FirstShapes = null;
        using var body = Open();
        var notes = new PatchNotes();
        updates.Write(body, tree, isAdopted || tree is null ? TreeForm.Patch : TreeForm.Whole, notes);
        Send(body, notes, request.Seq, default);
    }

    protected override async ValueTask HandleAsync(IncomingEvent incoming)
    {
        var outcome = await PageEvents.RunAsync(Page, incoming);

        // A handler that was left behind may wake on a page that has been unmounted.
        await (IsClosed ? default : UpdateAsync(incoming.Seq, outcome, incoming.Name == PageEvents.Resync ? TreeForm.Whole : TreeForm.Patch));
    }

    protected override ValueTask<bool> ReauthorizeAsync() => knownShapes is null ? new(true) : Page.ReauthorizeAsync();

    // While the client is behind, changes pile up in the state rather than in the queue. Commands can't be skipped.
    protected override ValueTask SettleAsync() =>
        knownShapes is not null && updates.IsDue && (!Connection!.Outbox.IsBacklogged || !Page.Commands.IsEmpty)
            ? UpdateAsync(seq: 0, default, TreeForm.Patch)
            : default;

    protected override ValueTask FaultedAsync(Failure failure)
    {
        page?.Commands.Error(failure);
        return default;
    }

    protected override ValueTask CloseAsync(JoinEnd end) => page?.CloseAsync() ?? default;

    protected override void LetGo() => page?.LetGo();

    private static PooledBuffer Open()
    {
        var body = PooledBuffer.Rent();
        body.Write((byte)'{');
        return body;
    }

    private async ValueTask<Failure?> AdoptAsync() =>
        await Page.ReauthorizeAsync() ? null : Refuse(Page.View.Type.FullName, "its guards refuse the connection's user, or that is not whom it was rendered for");

    private Failure Refuse(string view, string reason)
    {
        ViewLog.JoinRefused(services.Logger, Connection!.Id, view, reason);
        return Reload;
    }

    /// <summary>Sends the reply to an event, or with <paramref name="seq"/> 0 a push. If rendering fails, the page stays as it is.</summary>
    private async ValueTask UpdateAsync(long seq, EventOutcome outcome, TreeForm form)
    {
        using var body = Open();
        var notes = new PatchNotes();
        Failure? failure;
        try
        {
            failure = updates.Write(body, await updates.RenderAsync(), form, notes);
        }
        catch (Exception exception)
        {
            ViewLog.StepFailed(services.Logger, exception, $"Rendering {this}");
            failure = Failure.From(exception, $"Rendering {this}", Services.IsDevelopment);
            (body.Length, notes, Page.HasChanged) = (1, new(), false);
        }

        if (failure is not null && seq == 0)
        {
            Page.Commands.Error(failure);
        }

        Send(body, notes, seq, failure is null || seq == 0 ? outcome : outcome with { Failure = outcome.Failure ?? failure });
    }

    private void Send(PooledBuffer body, PatchNotes notes, long seq, in EventOutcome outcome)
    {
        lock (knownShapes!)
        {
            knownShapes.WriteMissing(body, notes.Shapes);
            updates.Finish(body, outcome);
            var update = new Body(body.Length > 2 ? body.ToArray() : null);
            if (seq != 0)
            {
                Connection!.Send(new(outcome.Failure is null ? FrameKind.Reply : FrameKind.Failure, Id, seq, outcome.Failure?.Code, update));
            }
            else if (update.Bytes is not null)
            {
                Push("", update);
            }
        }

        sentSinceWeighed += body.Length;
        if (sentSinceWeighed > WorthWeighing && sentSinceWeighed > Weight / 8 && !IsClosed)
        {
            sentSinceWeighed = 0;
            Reweigh(WeightWith(updates.Tree));
        }
    }
}
