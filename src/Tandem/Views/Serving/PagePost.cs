using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Antiforgery;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Diffing;
using Tandem.Events;
using Tandem.Protocols.Native;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>
/// Runs one event that came as a POST, on a view mounted for the purpose: a form from a browser without script, or
/// any event of an HTTP-only page. The page's token, being bound to the session and the user, is what defeats forgery.
/// </summary>
internal sealed class PagePost(PageRequest request)
{
    /// <summary>The hash of the tree that the client has. Only the client's own posts have this field.</summary>
    private const string HashField = "$hash";

    private readonly Page page = request.Page;
    private readonly PostedForm form = new(request.Context, request.Page.Services.Core);

    /// <summary>What the user must be told of the post's files, even after a redirect.</summary>
    private string[] notices = [];

    /// <summary>What the view rendered ahead of the event.</summary>
    private Node? before;

    public async Task ServeAsync()
    {
        // Only where the app has asked for ASP.NET Core's token on top of the page's.
        if (request.Context.Features.Get<IAntiforgeryValidationFeature>() is { IsValid: false })
        {
            throw new BadHttpRequestException(page.Services.Texts["This form has no valid antiforgery token. Go back, copy what you typed, and load the page again."]);
        }

        await form.StartAsync();
        if (page.Services.Seals.OpenToken(form[FormFallback.Token]) is not { } token || token.View != page.Location.Route.View.FullName
            || token.Owner != PageSeals.OwnerOf(page))
        {
            throw new BadHttpRequestException(page.Services.Texts["This form has expired, or belongs to another user. Go back, copy what you typed, and load the page again."]);
        }

        var isScripted = form[HashField] is not null;
        if (isScripted && (token.Assets != page.Services.Assets.Version || !page.Location.Route.IsHttpOnly))
        {
            throw new BadHttpRequestException(page.Services.Texts["A new release has changed this page. Load it again."], StatusCodes.Status409Conflict);
        }

        page.Items = token.Items ?? page.Items;
        KeptState.Restore(page, form[FormFallback.Kept]);
        var outcome = default(EventOutcome);
        var incoming = default(IncomingEvent);
        if (await request.MountAsync(token.ViewId))
        {
            await request.FinishWorkAsync();
            (incoming, outcome) = await request.RunAsync(() => RunAsync(isScripted));
            await request.FinishWorkAsync();
        }

        await (isScripted ? PatchAsync(outcome, incoming?.Name == PageEvents.Resync) : AnswerFormAsync(outcome));
    }

    private async ValueTask<(IncomingEvent, EventOutcome)> RunAsync(bool isScripted)
    {
        // The event needs the components that a render creates. If this render is what the client shows, a patch will do.
        before = await page.RenderAsync();
        if (isScripted && PageMarkup.HashOf(before) == form[HashField])
        {
            request.Join.Updates.Assume(before);
        }

        var head = isScripted ? ReadScripted() : null;
        var target = head?.Target ?? (int.TryParse(form[FormFallback.Target], CultureInfo.InvariantCulture, out var id) ? id : 0);
        await form.FinishAsync(file => page.Services.Extension.TryReceiveAsync(page, target, file, request.Context.RequestAborted));
        var incoming = head ?? new(form[FormFallback.Event] ?? "") { Payload = form.ToPayload(), Form = FormTrigger.Submit, Target = target };
        var outcome = await PageEvents.RunAsync(page, incoming);
        notices = form.HasFiles ? [.. page.Services.Extension.EndPost(page)] : [];
        return (incoming, outcome);
    }

    /// <summary>Reads <c>[name, payload, meta]</c>.</summary>
    private IncomingEvent ReadScripted()
    {
        try
        {
            var json = JsonInput.Mend(Encoding.UTF8.GetBytes(form[FormFallback.Event] ?? ""));
            if (!page.Services.Core.Budgets.AdmitsParsed(JsonWeight.Of(json.Span)))
            {
                throw new BadHttpRequestException(CloseReason.TooDense.Message, StatusCodes.Status413PayloadTooLarge);
            }

            var items = JsonElement.Parse(json.Span, new() { MaxDepth = page.Services.Core.Limits.MaxJsonDepth + 1 });
            return FrameReader.ToEvent(0, items[0].GetString() ?? "", items[1], items[2]);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or FormatException or IndexOutOfRangeException)
        {
            throw new BadHttpRequestException("The event is malformed, or nests too deeply.");
        }
    }

    private async Task PatchAsync(EventOutcome outcome, bool wantsWhole)
    {
        using var body = PooledBuffer.Rent();
        await request.Join.RunAsync(async () =>
        {
            var updates = request.Join.Updates;
            var tree = await updates.RenderAsync();
            var notes = new PatchNotes();
            body.Write((byte)'{');
            if (updates.Redirect is null)
            {
                body.WriteKey("http"u8).WriteString(PageMarkup.HashOf(tree));
                var tooLarge = updates.Write(body, tree, wantsWhole || updates.Tree is null ? TreeForm.Whole : TreeForm.Patch, notes);
                outcome = outcome with { Failure = outcome.Failure ?? tooLarge };
            }

            new KnownShapes().WriteMissing(body, notes.Shapes);
            updates.Finish(body, outcome);
            return true;
        });

        // On the login path, a handler's SignInAsync sets a redirect to the ReturnUrl, which the client would take for
        // a challenge. Where the page goes is for the view to say, as it is without script.
        request.Context.Response.StatusCode = StatusCodes.Status200OK;
        request.Context.Response.Headers.Remove("Location");
        await request.SendAsync("application/json; charset=utf-8", body);
    }

    private async Task AnswerFormAsync(EventOutcome outcome)
    {
        if (outcome.Failure is not null || (outcome.Invalid && page.Navigation is null))
        {
            var status = outcome.Failure?.Code switch
            {
                Failure.Error => StatusCodes.Status500InternalServerError,
                Failure.Unauthorized => StatusCodes.Status403Forbidden,
                _ => StatusCodes.Status422UnprocessableEntity,
            };

            // A failure's own message is English, so a translation says less but is understood.
            await request.RespondAsync(status, outcome.Failure is { } failure ? failure.Notice ?? page.Services.Texts.Find("Something went wrong.") ?? failure.Message : null);
            return;
        }

        if (page.Commands.Downloads is [var file, .. var others])
        {
            notices = others is [] ? notices : [.. notices, page.Services.Texts["Without script, only the first of the files could be sent."]];

            // A browser that is led to a file stays on the page that it has. Where a redirect leads, there may be no view to start the download.
            if (page.Navigation?.Kind == NavigationKind.Redirect || await request.Join.RunAsync(IsUnchangedAsync))
            {
                (request.Context.Response.StatusCode, request.Context.Response.Headers.Location) = (StatusCodes.Status303SeeOther, file);
                return;
            }

            DownloadHandover.Put(request.Context, file);
        }

        // Navigation to another view leaves the state behind, just as it does on a live page.
        if (page.KeepsState && page.Navigation?.Kind is null or NavigationKind.Patch)
        {
            await KeptHandover.PutAsync(request.Context, page, await request.Join.RunAsync(SealAsync));
        }

        await request.RedirectAsync(notices is [] ? null : string.Join(' ', notices));
    }

    private async ValueTask<bool> IsUnchangedAsync()
    {
        return notices is [] && page.Navigation is null && !page.Flash.Any() && PageMarkup.HashOf(await page.RenderAsync(isShown: false)) == PageMarkup.HashOf(before)
            && (!page.KeepsState || StateIn(await SealAsync()) == StateIn(form[FormFallback.Kept]));

        string? StateIn(string? kept) => page.Services.Seals.OpenKept(kept)?.State.GetRawText();
    }

    private async ValueTask<string?> SealAsync()
    {
        // Components that the event added or removed have state too. The user has yet to see the flash messages.
        await page.RenderAsync(isShown: false);
        page.Kept.Update(out _);
        return page.Kept.Sealed;
    }
}
