using System.Text;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Net.Http.Headers;
using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>The protected cookie that identifies a browser. It is all there is to a session until a value is set, so a visit costs the store nothing.</summary>
internal sealed class SessionCookie(IDataProtectionProvider protection, IOptions<TandemOptions> options, SessionUsage usage, TimeProvider time, ILogger<SessionCookie> logger)
{
    private readonly Seal seal = new(protection.CreateProtector("Tandem.Session.v1"), "a session cookie", logger, time);
    private readonly CookieBuilder cookie = options.Value.SessionCookie;

    /// <summary>Holds the tag of a session whose id has none.</summary>
    private string OwnerName => $"{cookie.Name}.owner";

    /// <summary>The path of each cookie of Tandem's, so that apps below one host leave each other's alone.</summary>
    public static string PathOf(PathString pathBase) => pathBase.HasValue ? pathBase.ToUriComponent() : "/";

    /// <summary>
    /// The values of a name, that of the longest path first. <c>Request.Cookies</c> has only one of them, and would keep all
    /// cookies parsed for as long as the request lasts, which for a socket is the whole visit.
    /// </summary>
    public static IEnumerable<string> ValuesOf(HttpRequest request, string name) => CookieHeaderValue.TryParseList(request.Headers.Cookie!, out var cookies)
        ? cookies.Where(found => found.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Select(found => found.Value.ToString())
        : [];

    /// <summary>Deletes a cookie of Tandem's that has been read, also if a node of release 0.1 set it for the whole host.</summary>
    public static void Delete(HttpContext context, string name)
    {
        context.Response.Cookies.Delete(name, new() { Path = PathOf(context.Request.PathBase) });
        if (context.Request.PathBase.HasValue)
        {
            context.Response.Cookies.Append(name, "", new() { Expires = DateTimeOffset.UnixEpoch, IsEssential = true });
        }
    }

    public HeldSession? Read(HttpContext context)
    {
        if (context.Features.Get<HeldSession>() is { } known)
        {
            return known;
        }

        var request = context.Request;
        if ((Open(request, PortName(request)).FirstOrDefault() ?? Open(request, cookie.Name).FirstOrDefault()) is not { } id)
        {
            return null;
        }

        usage.Returned(id);
        var tag = UserTag.In(id) ?? UserTag.In(Open(request, OwnerName).FirstOrDefault(owner => owner.StartsWith(id, StringComparison.Ordinal)));
        return Remember(context, new(id, tag));
    }

    /// <summary>Whether the request has a cookie that Data Protection sealed, with whichever keys. All such start with the same number.</summary>
    public bool IsSealedIn(HttpRequest request) => ValuesOf(request, cookie.Name!).Any(static value => value.StartsWith("CfDJ8", StringComparison.Ordinal));

    /// <summary>Gives the browser a new session.</summary>
    public HeldSession Issue(HttpContext context, string tag)
    {
        var session = Write(context, new(UserTag.Append(RandomId.Create(), tag), tag, IsFresh: true));
        usage.Issued(session.Id);
        return session;
    }

    public HeldSession Write(HttpContext context, HeldSession session)
    {
        if (context.Response.HasStarted)
        {
            throw new InvalidOperationException("The browser needs a session cookie, but the response has started. Get the session before writing the response.");
        }

        SetBeside(context, NameToWrite(context), seal.Close(Encoding.UTF8.GetBytes(session.Id)));
        return Remember(context, session);
    }

    /// <summary>Gives an owner to a session that has none. Its id must stay, since its open pages and their kept state are bound to it.</summary>
    public void Claim(HttpContext context, HeldSession session, string tag)
    {
        SetBeside(context, OwnerName, seal.Close(Encoding.UTF8.GetBytes(UserTag.Append(session.Id, tag))));
        Remember(context, session with { Tag = tag });
    }

    /// <summary>Sets a cookie that goes wherever the session's goes, and for as long.</summary>
    public void SetBeside(HttpContext context, string name, string value)
    {
        var terms = cookie.Build(context, time.GetUtcNow());

        // A browser takes a cookie with this prefix for the whole host only.
        terms.Path = cookie.Path ?? (name.StartsWith("__Host-", StringComparison.OrdinalIgnoreCase) ? "/" : PathOf(context.Request.PathBase));
        context.Response.Cookies.Append(name, value, terms);
        SharedCaches.KeepOut(context);
    }

    private static HeldSession Remember(HttpContext context, HeldSession session)
    {
        context.Features.Set(session);
        return session;
    }

    private IEnumerable<string> Open(HttpRequest request, string? name) =>
        name is null ? [] : ValuesOf(request, name).Select(seal.Open).OfType<byte[]>().Select(Encoding.UTF8.GetString);

    /// <summary>Browsers share cookies between the ports of a host. An app whose name is taken there uses this one.</summary>
    private string? PortName(HttpRequest request) => request.Host.Port is { } port ? $"{cookie.Name}.{port}" : null;

    private string NameToWrite(HttpContext context)
    {
        var request = context.Request;
        var isTaken = !request.PathBase.HasValue && IsSealedIn(request) && !Open(request, cookie.Name).Any();
        return PortName(request) is { } name && (isTaken || ValuesOf(request, name).Any()) ? name : cookie.Name!;
    }
}
