using System.Collections.ObjectModel;
using Microsoft.AspNetCore.Authentication;
using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>Finds out who is behind a request, and which session is theirs.</summary>
internal sealed class Callers(SessionServices sessions, SessionCookie cookie, SignIns signIns, LiveSchemes schemes)
{
    /// <summary>Names a scheme by which this browser has signed in, and whose credentials it sends only when it is challenged.</summary>
    private const string ChallengeCookie = "tandem.challenge";

    /// <summary>Describes the request for a page or a transport. A browser without a session gets one here.</summary>
    public async ValueTask<Caller> DescribeAsync(HttpContext context)
    {
        var (sessionId, tag, isNew) = await EnsureSessionAsync(context);
        var logins = context.Features.Get<RequestLogins>();
        var caller = new Caller(context, sessionId)
        {
            IsSessionNew = isNew,
            HasLostKeys = isNew && cookie.IsSealedIn(context.Request),
            UserTag = tag,
            Tickets = logins?.Tickets ?? [],
            Items = KeepFrom(context),
        };

        // Middleware that replaces the user also hides the ticket, whose end still counts.
        if (logins?.Default is { } ticket)
        {
            caller.Add(new(ticket));
        }

        return caller;
    }

    /// <summary>The id of the request's session, if it has one.</summary>
    public async ValueTask<string?> FindSessionAsync(HttpContext context) => cookie.Read(context) is { } held ? held.For(UserTag.Of(await IdentifyAsync(context))) : null;

    public LiveSession SessionOf(Caller caller) => new(sessions, caller.SessionId!);

    public LiveSession SessionOf(HttpContext context)
    {
        if (context.Features.Get<Caller>() is { } caller)
        {
            return SessionOf(caller);
        }

        // After the authentication middleware there is mostly nothing to wait for.
        var ensuring = EnsureSessionAsync(context);
        return new(sessions, (ensuring.IsCompleted ? ensuring.Result : ensuring.AsTask().GetAwaiter().GetResult()).Id);
    }

    public IReadOnlyDictionary<string, string> KeepFrom(HttpContext context)
    {
        if (sessions.Core.Options.KeepFromRequest is not { } keep)
        {
            return ReadOnlyDictionary<string, string>.Empty;
        }

        var items = new Dictionary<string, string>();
        keep(context, items);
        return items;
    }

    /// <summary>
    /// Asks a browser for the credentials that it has shown before, and returns whether it did. Tandem's own endpoints are open to
    /// all, so nothing else would, and the browser's page and its socket would have different users.
    /// </summary>
    public async ValueTask<bool> TryChallengeAsync(HttpContext context)
    {
        if (await NoteChallengeAsync(context) is not { } scheme)
        {
            return false;
        }

        await context.ChallengeAsync(scheme);
        return true;
    }

    /// <summary>Has the browser remember that it can answer a challenge, once it has. Returns the scheme that it could have answered and has not.</summary>
    public async ValueTask<string?> NoteChallengeAsync(HttpContext context)
    {
        if (Array.Find(await schemes.GetAsync(), LiveSchemes.NeedsChallenge) is not { Name: var scheme })
        {
            return null;
        }

        var (hasShown, isShown) = (SessionCookie.ValuesOf(context.Request, ChallengeCookie).Contains(scheme), (await context.AuthenticateAsync(scheme)).Succeeded);
        if (isShown && !hasShown && !context.Response.HasStarted)
        {
            cookie.SetBeside(context, ChallengeCookie, scheme);
        }

        return hasShown && !isShown ? scheme : null;
    }

    private async ValueTask<(string Id, string Tag, bool IsNew)> EnsureSessionAsync(HttpContext context)
    {
        SharedCaches.KeepOut(context);
        if (context.Features.Get<RequestLogins>() is { Asking: > 0 })
        {
            // A scheme's own event wants the session, before anyone knows the user.
            return cookie.Read(context) is { } unjudged ? (unjudged.Id, unjudged.Tag ?? "", false) : (cookie.Issue(context, "").Id, "", true);
        }

        var userId = await IdentifyAsync(context);
        var tag = UserTag.Of(userId);
        await signIns.FoundAsync(context, userId);
        return cookie.Read(context) is { } held ? (held.IsFresh ? held.Id : held.For(tag), tag, false) : (cookie.Issue(context, tag).Id, tag, true);
    }

    private async ValueTask<string?> IdentifyAsync(HttpContext context)
    {
        if (await schemes.GetAsync() is not [_, ..] all)
        {
            return context.Features.Get<RequestLogins>() is { } found ? found.UserId(context, []) : Caller.IdOf(context.User);
        }

        var logins = RequestLogins.Of(context);
        foreach (var scheme in all.Where(scheme => !logins.HasAsked(scheme.Name)))
        {
            logins.Note(scheme.Name, (await context.AuthenticateAsync(scheme.Name)).Ticket);
        }

        return logins.UserId(context, all.Select(scheme => scheme.Name));
    }
}
