using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;

namespace Tandem.Views;

/// <summary>The fingerprinted paths under which <c>MapStaticAssets</c> serves the app's files.</summary>
internal sealed class StaticAssetUrls(IServiceProvider services)
{
    private readonly Lazy<Dictionary<string, string>> fingerprinted = new(() => Read(services.GetRequiredService<EndpointDataSource>()));

    /// <summary>The URL of a file as the browser sees it. A file without a fingerprint keeps its name.</summary>
    public static string For(Page page, string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.StartsWith("//", StringComparison.Ordinal) || PageUrl.IsExternal(path))
        {
            return path;
        }

        var local = (path.StartsWith("~/", StringComparison.Ordinal) ? path[1..] : path).TrimStart('/');
        var end = local.IndexOfAny(['?', '#']) is >= 0 and var found ? found : local.Length;
        var known = page.Services.StaticAssets.fingerprinted.Value.GetValueOrDefault(Uri.UnescapeDataString(local[..end]));
        return page.Location.Url.Href((known ?? $"/{local[..end]}") + local[end..]);
    }

    private static Dictionary<string, string> Read(EndpointDataSource source)
    {
        var paths = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var endpoint in source.Endpoints.OfType<RouteEndpoint>())
        {
            // An asset with selectors is a compressed form of another.
            if (endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is { Selectors: [] } asset
                && asset.Properties.FirstOrDefault(property => property.Name == "label") is { } label
                && endpoint.RoutePattern.RawText?.TrimStart('/') is { } route && route.EndsWith(asset.Route, StringComparison.Ordinal))
            {
                var group = route[..^asset.Route.Length];
                paths.TryAdd(group + label.Value, new PathString($"/{route}").ToUriComponent());
            }
        }

        return paths;
    }
}
