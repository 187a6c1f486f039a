using Microsoft.AspNetCore.Cors.Infrastructure;
using Tandem.Connections;
using Tandem.Diagnostics;

namespace Tandem.Transports;

/// <summary>Keeps other sites' pages from connecting with the user's cookies.</summary>
internal sealed partial class OriginPolicy(IOptions<TandemOptions> options, StandIns standIns, TandemMetrics metrics, ILogger<OriginPolicy> logger)
{
    private const string ForwardedHost = "X-Forwarded-Host";

    private readonly HashSet<string> allowed = new(
        options.Value.AllowedOrigins.Select(origin => new Uri(origin)).Select(origin => $"{origin.Scheme}://{InAscii(origin.Authority)}"),
        StringComparer.OrdinalIgnoreCase);

    public bool IsListed(string? origin) => origin is not null && allowed.Contains(origin);

    /// <summary>Answers the request with 403 if its origin is foreign.</summary>
    public async ValueTask<bool> AdmitAsync(HttpContext context)
    {
        // Only browsers send cookies unasked, and they always name the origin of a socket or a post.
        var request = context.Request;
        string? origin = request.Headers.Origin;
        if (origin is null || allowed.Contains(origin) || await IsOwnAsync(origin, context))
        {
            return true;
        }

        metrics.Refused("origin");
        LogRefused(logger, origin, request.Host.Value);
        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        await context.Response.WriteAsync("This origin may not connect. Add it to TandemOptions.AllowedOrigins.");
        return false;
    }

    /// <summary>A browser sends an international name as punycode, which ASP.NET Core decodes in the host and not in the origin.</summary>
    private static string InAscii(string host)
    {
        try
        {
            return new HostString(host).ToUriComponent();
        }
        catch (ArgumentException)
        {
            return "";
        }
    }

    private static bool IsHost(Uri origin, string? host) => host is not (null or "") && InAscii(host) is var name
        && (name.Equals(InAscii(origin.Authority), StringComparison.OrdinalIgnoreCase) || name.Equals(InAscii($"{origin.Host}:{origin.Port}"), StringComparison.OrdinalIgnoreCase));

    [LoggerMessage(LogLevel.Warning, "Refused a connection from the origin {Origin} to the host {Host}. If the origin is yours, add it to AllowedOrigins, or have your proxy pass on the Host header.")]
    private static partial void LogRefused(ILogger logger, string origin, string? host);

    private async ValueTask<bool> IsOwnAsync(string origin, HttpContext context)
    {
        // Over HTTPS a browser says whether a request is its own site's, in a header that no script can set. That also
        // vouches for a form whose origin is "null", as under the referrer policy no-referrer.
        var (request, isSocket) = (context.Request, context.WebSockets.IsWebSocketRequest);
        var site = isSocket ? null : (string?)request.Headers["Sec-Fetch-Site"];
        if (site is "cross-site" or "same-site" || !Uri.TryCreate(origin, UriKind.Absolute, out var uri))
        {
            return origin == "null" && site == "same-origin";
        }

        // An http request may have an https origin, since a proxy may have ended TLS.
        return (uri.Scheme == Uri.UriSchemeHttps || !request.IsHttps)
            && (IsHost(uri, request.Host.Value)
                || (request.Headers.GetCommaSeparatedValues(ForwardedHost).Any(host => IsHost(uri, host)) && (isSocket || site is not null || !await CouldForgeAsync(context))));
    }

    /// <summary>Whether a script of the request's origin could have set the forwarded host itself. That takes a preflight which the app's CORS policy allows.</summary>
    private ValueTask<bool> CouldForgeAsync(HttpContext context) => context.RequestServices.GetService<ICorsService>() is null
        ? new(false)
        : standIns.RunAsync(new ScopeOwner(new(context, RandomId.Create()), null), async preflight =>
        {
            var request = preflight.Request;
            (request.Method, request.Headers.AccessControlRequestMethod, request.Headers.AccessControlRequestHeaders) = (HttpMethods.Options, HttpMethods.Post, ForwardedHost);
            await standIns.PassesAsync(preflight, StandIns.Copy(context.GetEndpoint()!, StandIns.ReachAsync));
            var answer = preflight.Response.Headers;
            return answer.AccessControlAllowOrigin.Count > 0
                && answer.GetCommaSeparatedValues("Access-Control-Allow-Headers").Contains(ForwardedHost, StringComparer.OrdinalIgnoreCase);
        });
}
