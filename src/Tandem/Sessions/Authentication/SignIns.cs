using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>What a change of user does to a browser's session and to its open pages.</summary>
internal sealed partial class SignIns(SessionServices sessions, SessionCookie cookie, LiveSchemes schemes)
{
    /// <summary>Moves the session to a new id, so that a cookie which someone planted in the browser is worth nothing.</summary>
    public async ValueTask SigningInAsync(HttpContext context, string? scheme, ClaimsPrincipal principal)
    {
        if (StandIns.IsStandIn(context) || context.Response.HasStarted || cookie.Read(context) is not { } held)
        {
            return;
        }

        var live = await schemes.GetAsync();
        var before = TagOf(context, held, live);

        // A login that nothing live asks for, such as the first of two factors, leaves the session whose it was.
        var decides = Array.FindIndex(live, known => known.Name == scheme) is var rank && (rank == 0 || (rank > 0 && before.Length == 0));
        var after = decides ? UserTag.Of(Caller.IdOf(principal)) : before;
        var old = held.IsFresh ? held.Id : held.For(before);
        var id = cookie.Issue(context, after).Id;
        if (before.Length > 0 && before != after)
        {
            await EndAsync(context, old, Caller.IdOf(context.User));
            return;
        }

        await MoveAsync(context, old, id);
        await SucceedAsync(context, held, old, id);
    }

    /// <summary>
    /// A request has turned out to be this user's. If its cookie is someone else's, they have signed in unseen: the callback of a
    /// remote provider comes without the cookie, and behind an authenticating proxy there is no sign-in at all.
    /// </summary>
    public async ValueTask FoundAsync(HttpContext context, string? userId)
    {
        // A token says who makes this request, and nothing of the browser's others.
        if (userId is null || context.Response.HasStarted || context.Request.Headers.Authorization.ToString().StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            || cookie.Read(context) is not { IsFresh: false } held)
        {
            return;
        }

        var tag = UserTag.Of(userId);
        if (held.Tag is null)
        {
            cookie.Claim(context, held, tag);
        }
        else if (held.Tag != tag)
        {
            // Requests that arrive together all come to the same id. If the store fails, the next one tries again.
            await TryAsync(async () =>
            {
                var (anonymous, id) = (held.For(""), held.For(tag));
                await MoveAsync(context, anonymous, id);
                cookie.Write(context, new(id, tag));
                await SucceedAsync(context, held, anonymous, id);
            });
        }
    }

    public async ValueTask SignedOutAsync(HttpContext context, string? scheme)
    {
        var held = StandIns.IsStandIn(context) ? null : cookie.Read(context);

        // A scheme that finds a login revoked signs out before the request has a user. The session is then the cookie's.
        var before = new Caller(context, null);
        if (held is null || !before.IsSignedInWith(scheme))
        {
            // Login pages also sign out of schemes that nobody is signed in with, which must leave the session alone.
            var id = context.Features.Get<Caller>()?.SessionId ?? held?.Id;
            await AfterResponseAsync(context, () => OrderAsync(id, GroupKey.Session, new(OrderKind.SignOut, scheme)));
            await (before.IsSignedInWith(scheme) && !StandIns.IsStandIn(context) ? EndAsync(context, null, before.UserId) : default);
            return;
        }

        var old = held.IsFresh ? held.Id : held.For(TagOf(context, held, await schemes.GetAsync()));
        if (!context.Response.HasStarted)
        {
            cookie.Issue(context, "");
        }

        await EndAsync(context, old, before.UserId);
    }

    /// <summary>The tag of the request's user as far as its schemes have been asked, and otherwise of the cookie's.</summary>
    private static string TagOf(HttpContext context, HeldSession held, AuthenticationScheme[] live)
    {
        var logins = RequestLogins.Of(context);
        var userId = logins.UserId(context, live.Select(scheme => scheme.Name));
        return held.IsFresh || (userId is null && !live.All(scheme => logins.HasAsked(scheme.Name))) ? held.Tag ?? "" : UserTag.Of(userId);
    }

    [LoggerMessage(LogLevel.Error, "After a change of user, the browser's old session could not be moved or ended everywhere.")]
    private static partial void LogFailed(ILogger logger, Exception exception);

    private async ValueTask MoveAsync(HttpContext context, string from, string to)
    {
        await sessions.Store.RenewAsync(from, to, sessions.Lifetime, CancellationToken.None);
        await AfterResponseAsync(context, () => sessions.EndAsync(from, CloseReason.Renewed, default));
    }

    /// <summary>Deals with the session of a user whose login had lapsed: they get it back, and anyone else's sign-in ends it.</summary>
    private ValueTask SucceedAsync(HttpContext context, HeldSession held, string moved, string id) =>
        held.Id == moved ? default : held.Tag == UserTag.In(id) ? new(MergeAsync(context, held.Id, id)) : EndAsync(context, held.Id, userId: null);

    private async Task MergeAsync(HttpContext context, string from, string to)
    {
        var store = sessions.Store;
        foreach (var key in await store.KeysAsync(from))
        {
            _ = await store.GetAsync(from, key) is { } value ? await store.GetOrAddAsync(to, key, value, sessions.Lifetime) : null;
        }

        await store.ClearAsync(from);
        await AfterResponseAsync(context, () => sessions.EndAsync(from, CloseReason.Renewed, default));
    }

    private async ValueTask EndAsync(HttpContext context, string? sessionId, string? userId)
    {
        await TryAsync(() => sessionId is null ? default : sessions.Store.ClearAsync(sessionId));
        await AfterResponseAsync(context, async () =>
        {
            await OrderAsync(sessionId, GroupKey.Session, new(OrderKind.EndSession, Reason: CloseReason.SignedOut));

            // The user's other browsers stay signed in unless the app has revoked their logins, which only a request can tell.
            await OrderAsync(userId, GroupKey.User, new(OrderKind.Reauthenticate));
        });
    }

    private ValueTask OrderAsync(string? id, Func<string, GroupKey> group, GroupOrder order) =>
        id is null ? default : sessions.Groups.OrderAsync(group(id), order, CancellationToken.None);

    /// <summary>Pages reload when they are closed, so the browser must have its new cookies by then. A transport's response may never end.</summary>
    private Task AfterResponseAsync(HttpContext context, Func<ValueTask> work)
    {
        if (StandIns.IsStandIn(context) || Paths.IsOwn(context.Request) || context.Request.Headers.SecWebSocketVersion.Count > 0)
        {
            return TryAsync(work);
        }

        context.Response.OnCompleted(() => TryAsync(work));
        return Task.CompletedTask;
    }

    private async Task TryAsync(Func<ValueTask> work)
    {
        try
        {
            await work();
        }
        catch (Exception exception)
        {
            LogFailed(sessions.Core.Logger, exception);
        }
    }
}
