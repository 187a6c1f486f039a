using System.Collections.ObjectModel;
using System.Security.Claims;
using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem;

/// <summary>
/// Tells a scoped service whom it works for, where <c>IHttpContextAccessor</c> can't: in a page, a channel, an event or a call.
/// In the scope of an ordinary request it describes that request. In any other scope it is anonymous and empty.
/// </summary>
public sealed class LiveContext
{
    private readonly Callers callers;
    private bool isKeeping;

    internal LiveContext(Callers callers) => this.callers = callers;

    /// <summary>The user, with their latest claims. A page's scope lasts as long as the page, so read this each time rather than once.</summary>
    public ClaimsPrincipal User => Request?.User ?? Owner?.User ?? new(new ClaimsIdentity());

    /// <summary>The browser's session.</summary>
    /// <exception cref="InvalidOperationException">The scope belongs to no page, connection or request.</exception>
    public LiveSession Session => Owner is { } owner ? callers.SessionOf(owner.Caller)
        : callers.SessionOf(Request ?? throw new InvalidOperationException("This scope belongs to no page, connection or request, so it has no session. Pass the session to the code that needs it."));

    /// <summary>The client's connection. It is <see langword="null"/> until a page has connected, and in a request.</summary>
    public LiveConnection? Connection => Owner?.Connection?.Live;

    /// <summary>The host that the browser asked for.</summary>
    public HostString Host => Owner?.Caller.Request.Host ?? Request?.Request.Host ?? default;

    /// <summary>
    /// What <see cref="TandemOptions.KeepFromRequest"/> kept of the first request: the one for the page, or for a channel, call or
    /// shared object the one that opened the connection. A page has it through navigation, posts and restarts.
    /// </summary>
    public IReadOnlyDictionary<string, string> Items => Owner?.Items ?? KeepFromRequest();

    internal IScopeOwner? Owner { get; set; }

    /// <summary>The request whose scope this is: a real one, or the owner's stand-in.</summary>
    internal HttpContext? Request { get; set; }

    /// <summary>Not remembered, since middleware may yet change the answer. The app's function may itself use a service that asks.</summary>
    private IReadOnlyDictionary<string, string> KeepFromRequest()
    {
        if (Request is null || isKeeping)
        {
            return ReadOnlyDictionary<string, string>.Empty;
        }

        try
        {
            isKeeping = true;
            return callers.KeepFrom(Request);
        }
        finally
        {
            isKeeping = false;
        }
    }
}
