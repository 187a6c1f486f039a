using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Primitives;

namespace Tandem.Connections;

/// <summary>All of a request that a guard may judge it by, since an <see cref="HttpContext"/> doesn't outlive its request.</summary>
internal sealed class RequestCopy(HttpContext context)
{
    private readonly KeyValuePair<string, StringValues>[] headers = [.. context.Request.Headers.Where(static header => !IsOfThisExchange(header.Key))];
    private readonly string scheme = context.Request.Scheme;
    private readonly PathString path = context.Request.Path;
    private readonly QueryString query = context.Request.QueryString;
    private readonly IPAddress? localAddress = context.Connection.LocalIpAddress;
    private readonly int localPort = context.Connection.LocalPort;
    private readonly X509Certificate2? certificate = context.Features.Get<ITlsConnectionFeature>()?.ClientCertificate;

    public HostString Host { get; } = context.Request.Host;

    public bool IsHttps => scheme == Uri.UriSchemeHttps;

    public PathString PathBase { get; } = context.Request.PathBase;

    /// <summary>The end of <see cref="PathBase"/> that the app's middleware took from the path. The rest came from the server or a proxy.</summary>
    public PathString SplitOff { get; } = context.Features.Get<Arrival>()?.SplitOff(context.Request) ?? default;

    public IPAddress? Address { get; } = context.Connection.RemoteIpAddress;

    /// <summary>Roughly what this holds.</summary>
    public int Bytes => 2 * (headers.Sum(static header => header.Key.Length + header.Value.Sum(static value => value?.Length ?? 0)) + (path.Value?.Length ?? 0) + (query.Value?.Length ?? 0));

    /// <summary>A GET request like the original, whose response goes nowhere.</summary>
    public HttpContext Recreate()
    {
        var copy = new DefaultHttpContext();
        var (request, connection) = (copy.Request, copy.Connection);
        foreach (var (name, values) in headers)
        {
            request.Headers[name] = values;
        }

        // Schemes that authenticate a TCP connection leave HTTP/2 alone, and would throw for want of that connection otherwise.
        (request.Protocol, request.Method, request.Scheme, request.Host) = (HttpProtocol.Http2, HttpMethods.Get, scheme, Host);
        (request.PathBase, request.Path, request.QueryString) = (PathBase, path, query);
        (connection.RemoteIpAddress, connection.LocalIpAddress, connection.LocalPort, connection.ClientCertificate) = (Address, localAddress, localPort, certificate);
        return copy;
    }

    private static bool IsOfThisExchange(string header) =>
        header.StartsWith("Sec-WebSocket-", StringComparison.OrdinalIgnoreCase) || header.StartsWith("Content-", StringComparison.OrdinalIgnoreCase)
        || header.StartsWith(':') || header is "Connection" or "Upgrade" or "Transfer-Encoding";
}

/// <summary>A request's path as it reached the app's first middleware.</summary>
internal sealed record Arrival(PathString Path)
{
    public PathString SplitOff(HttpRequest request)
    {
        var (whole, rest, pathBase) = (Path.Value ?? "", request.Path.Value ?? "", request.PathBase.Value ?? "");
        var start = whole.EndsWith(rest, StringComparison.Ordinal) ? whole[..^rest.Length] : "";
        return start.Length > 0 && pathBase.EndsWith(start, StringComparison.Ordinal) ? new(start) : default;
    }
}
