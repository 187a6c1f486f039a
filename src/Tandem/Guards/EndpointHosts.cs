using System.Globalization;
using Microsoft.AspNetCore.Routing;

namespace Tandem.Guards;

/// <summary>Applies <c>RequireHost</c> to an endpoint that routing never matches, such as a channel's.</summary>
internal static class EndpointHosts
{
    public static bool Admit(HostString asked, bool isHttps, EndpointMetadataCollection metadata) =>
        metadata.GetMetadata<IHostMetadata>()?.Hosts is not [_, ..] patterns || patterns.Any(pattern => Matches(asked.Host, asked.Port ?? (isHttps ? 443 : 80), pattern));

    /// <summary>A pattern is a host, a port or both, and either may be a wildcard: <c>*.example.com</c>, <c>*:5001</c>.</summary>
    private static bool Matches(string askedHost, int askedPort, string pattern)
    {
        var colon = pattern.LastIndexOf(':');
        var (host, port) = colon > pattern.LastIndexOf(']') ? (pattern[..colon], pattern[(colon + 1)..]) : (pattern, "*");
        return (port == "*" || port == askedPort.ToString(CultureInfo.InvariantCulture)) && HostString.MatchesAny(askedHost, [host]);
    }
}
