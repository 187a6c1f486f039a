using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Routing;
using Tandem.Connections;
using Tandem.Guards;

namespace Tandem.Views;

/// <summary>The metadata of a live endpoint.</summary>
/// <param name="View">The view's class.</param>
/// <param name="Layouts">Outermost first.</param>
/// <param name="Document">What stands around the layouts and is never patched.</param>
internal sealed record LiveRoute(LiveType View, Func<LivePage, Html>[] Layouts, Func<LivePage, Html> Document)
{
    /// <summary>Whether its pages hold no connection.</summary>
    public bool IsHttpOnly { get; init; }

    /// <summary>What the page around an embedded view passed to it. Null for a view that has an endpoint of its own.</summary>
    public Dictionary<string, string>? Parameters { get; private init; }

    public bool IsEmbedded => Parameters is not null;

    public static LiveRoute Embedding(LiveType view, Dictionary<string, string> parameters) => new(view, [], static page => page.Content) { Parameters = parameters };

    /// <summary>The route of the embedded view that a token names; null if it names none, or a class that is no more.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2057", Justification = "Only RenderLiveAsync issues such tokens, and it keeps the constructors of its type argument.")]
    public static LiveRoute? EmbeddingOf(PageToken token) =>
        token.Parameters is not null && Type.GetType($"{token.View}, {token.Assembly}") is { } type && type.IsSubclassOf(typeof(LiveView))
            ? Embedding(LiveType.Of(type), token.Parameters)
            : null;

    /// <param name="url">Where the page is.</param>
    /// <param name="context">A request for it, or a stand-in, that routing and authorization have let through.</param>
    /// <param name="gate">Knows the app's filters.</param>
    public Location At(PageUrl url, HttpContext context, Gate gate)
    {
        var (values, endpoint) = (new RouteValueDictionary(context.Request.RouteValues), context.GetEndpoint());
        foreach (var (name, value) in Parameters ?? [])
        {
            values[name] = value;
        }

        return new(this, url, new(values, url.Query.ToString()), endpoint, gate.FiltersAt(endpoint)) { User = context.User };
    }

    public static Html DefaultDocument(LivePage page) => $"""
        <!DOCTYPE html>
        <html lang="{(CultureInfo.CurrentUICulture.Name is { Length: > 0 } language ? language : "en")}">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta name="color-scheme" content="light dark">
        <title>{page.Title}</title>
        <script type="module" async src="{page.ScriptUrl}"></script>
        </head>
        <body>{page.Content}</body>
        </html>
        """;
}

/// <summary>Where a page is.</summary>
internal sealed record Location(LiveRoute Route, PageUrl Url, LiveParams Params, Endpoint? Endpoint, FilterType[] Filters)
{
    /// <summary>As the endpoint's authorization last saw them.</summary>
    public required ClaimsPrincipal User { get; set; }

    public Place Place => new(Endpoint, Params, Url.Path, Url.Query);

    /// <summary>Whether endpoint filters guard it. They may change the response, so navigation gets there by loading a document.</summary>
    public bool HasEndpointFilters => Endpoint?.Metadata.GetMetadata<LiveEndpointMetadata>() is { HasFilters: true };

    public bool IsRateLimited => Gate.IsLimited(Endpoint?.Metadata) || (Route.IsEmbedded && Gate.IsLimited(Route.View.Guard));

    /// <summary>Has a client pass the rate limits and endpoint filters here. Returns the refusal, if there is one.</summary>
    public async ValueTask<Failure?> PassAsync(Gate gate, IScopeOwner who, bool counts) =>
        await gate.PassAsync(who, Place, counts) ?? (counts && Route is { IsEmbedded: true, View.Guard: { } guard } ? await gate.CountAsync(who, Place, guard) : null);
}
