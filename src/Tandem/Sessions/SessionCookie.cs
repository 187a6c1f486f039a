using System.Text;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http.Features;
using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>The protected cookie that identifies a browser. It is all there is to a session until a value is set, so a visit costs the store nothing.</summary>
internal sealed class SessionCookie(IDataProtectionProvider protection, IOptions<TandemOptions> options, SessionUsage usage, TimeProvider time, ILogger<SessionCookie> logger)
{
    private readonly Seal seal = new(protection.CreateProtector("Tandem.Session.v1"), "a session cookie", logger, time);
    private readonly CookieBuilder cookie = options.Value.SessionCookie;

    public string? Read(HttpContext context)
    {
        if (context.Features.Get<Issued>() is { } issued)
        {
            return issued.Id;
        }

        // Request.Cookies would keep the parsed cookies for as long as the request lasts, which for a socket is the whole visit.
        var cookies = context.Features.Get<IRequestCookiesFeature>() ?? new RequestCookiesFeature(context.Features);
        if (seal.Open(cookies.Cookies[cookie.Name!]) is not { } bytes)
        {
            return null;
        }

        var id = Encoding.UTF8.GetString(bytes);
        usage.Returned(id);
        return id;
    }

    /// <summary>Returns the browser's session id, giving it one if it has none.</summary>
    public ValueTask<string> EnsureAsync(HttpContext context) => new(Read(context) ?? Issue(context));

    /// <summary>Describes the request that opens a transport. A client that came without a page gets its session here.</summary>
    public Caller CallerOf(HttpContext context) => Read(context) is { } id ? new(context, id) : new(context, Issue(context)) { IsSessionNew = true };

    /// <summary>Gives the browser a new session id.</summary>
    public string Issue(HttpContext context)
    {
        if (context.Response.HasStarted)
        {
            throw new InvalidOperationException("The browser needs a session cookie, but the response has started. Get the session before writing the response.");
        }

        var id = RandomId.Create();
        context.Response.Cookies.Append(cookie.Name!, seal.Close(Encoding.UTF8.GetBytes(id)), cookie.Build(context, time.GetUtcNow()));
        context.Features.Set(new Issued(id));
        usage.Issued(id);
        return id;
    }

    private sealed record Issued(string Id);
}
