using System.Collections.ObjectModel;
using System.Globalization;
using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Tandem.Languages;

namespace Tandem.Connections;

/// <summary>Who opened a transport or asked for a page, and with what request.</summary>
internal sealed class Caller(HttpContext context, string? sessionId)
{
    private Login[] logins = context.Features.Get<IAuthenticateResultFeature>()?.AuthenticateResult?.Ticket is { } ticket ? [new(ticket)] : [];

    public RequestCopy Request { get; } = new(context);

    /// <summary>As the app last saw them. A later check may bring other claims, but never another user.</summary>
    public ClaimsPrincipal User { get; set; } = context.User;

    public string? UserId { get; } = IdOf(context.User);

    public string? SessionId { get; private set; } = sessionId;

    /// <summary>Whether the request brought no session. A client that keeps no cookies never does.</summary>
    public bool IsSessionNew { get; init; }

    /// <summary>Whether it brought a session that other keys had sealed. Its login was then lost with those keys, and not ended by its user.</summary>
    public bool HasLostKeys { get; init; }

    /// <summary>The <see cref="Connections.UserTag"/> of whoever is at this browser, by whichever scheme they signed in.</summary>
    public string UserTag { get; init; } = "";

    /// <summary>What the schemes found in the request itself. Some can't find it again in a copy.</summary>
    public AuthenticationTicket[] Tickets { get; init; } = [];

    /// <summary>Whether one of <see cref="Tickets"/> had to stand in for its scheme's answer, so that only a new request can tell if it still holds.</summary>
    public bool RestsOnTickets { get; set; }

    /// <summary>What <see cref="TandemOptions.KeepFromRequest"/> kept.</summary>
    public IReadOnlyDictionary<string, string> Items { get; set; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The antiforgery cookie that the response to this request sets, as a later request would send it.</summary>
    public string? NewAntiforgeryCookie { get; set; }

    /// <summary>Roughly how many bytes this holds.</summary>
    public int Weight => Request.Bytes + User.Claims.Sum(static claim => 100 + (2 * claim.Value.Length)) + Items.Sum(static item => 2 * (item.Key.Length + item.Value.Length));

    public IPAddress? Address => Request.Address;

    public PathString PathBase => Request.PathBase;

    public CultureInfo Culture { get; } = CultureInfo.CurrentCulture;

    public CultureInfo UICulture { get; } = CultureInfo.CurrentUICulture;

    /// <summary>The languages that the browser asks for, if the user has not chosen the culture themselves.</summary>
    public string? Languages { get; } = BrowserLanguage.Of(context);

    public TimeZoneInfo? TimeZone { get; } = BrowserZone.Of(context);

    /// <summary>The default scheme's login, and those that the policies of the caller's joins have asked for.</summary>
    public Login[] Logins => logins;

    /// <summary>Tells one user from another. Null for an anonymous one.</summary>
    public static string? IdOf(ClaimsPrincipal user) => user.Identity is { IsAuthenticated: true } identity
        ? (user.FindFirst(ClaimTypes.NameIdentifier) ?? user.FindFirst("sub"))?.Value ?? identity.Name ?? ""
        : null;

    /// <summary>Equal for two principals with the same claims, in any process.</summary>
    public static string DigestOf(ClaimsPrincipal user) =>
        user.Identity is { IsAuthenticated: true } ? Connections.UserTag.Of(string.Join('\n', user.Claims.Select(claim => $"{claim.Type} {claim.Value}").Order(StringComparer.Ordinal))) : "";

    public bool IsSignedInWith(string? loginScheme) =>
        Array.Exists(Logins, login => login.Scheme == loginScheme)
        || User.Identities.Any(identity => identity.IsAuthenticated && identity.AuthenticationType == loginScheme);

    /// <summary>Notes a login, unless one of its scheme is known that lasts at least as long.</summary>
    public void Add(Login login)
    {
        lock (Request)
        {
            if (!Array.Exists(logins, known => known.Scheme == login.Scheme && !(known.Expires < login.Expires)))
            {
                logins = [.. logins.Where(known => known.Scheme != login.Scheme), login];
            }
        }
    }

    /// <summary>Takes the place of an earlier caller, if it is the same browser and user.</summary>
    public bool TrySucceed(Caller earlier)
    {
        if (UserId != earlier.UserId || UserTag != earlier.UserTag || (SessionId != earlier.SessionId && !(IsSessionNew && earlier.IsSessionNew)))
        {
            return false;
        }

        // The earlier logins come first, since they remember whether they have been due for renewal.
        var own = logins;
        (SessionId, Items, logins) = (earlier.SessionId, earlier.Items, earlier.logins);
        Array.ForEach(own, Add);
        return true;
    }

    /// <summary>A GET request with this caller's credentials, for routing and authorization to judge.</summary>
    public HttpContext Recreate(IServiceProvider services)
    {
        var context = Request.Recreate();
        (context.User, context.RequestServices) = (User, services);
        context.Features.Set(this);
        return context;
    }
}
