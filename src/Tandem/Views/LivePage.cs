using System.Security.Claims;
using Tandem.Views;

namespace Tandem;

/// <summary>What a layout or a document renders around.</summary>
public sealed class LivePage
{
    private readonly Page page;

    internal LivePage(Page page, Html content, HttpContext? httpContext = null) => (this.page, Content, HttpContext) = (page, content, httpContext);

    /// <summary>The view, inside the layouts nearer to it. Render it exactly once.</summary>
    public Html Content { get; }

    /// <summary>The request, in a document. In a layout it is <see langword="null"/>, since layouts also render after the request has ended.</summary>
    public HttpContext? HttpContext { get; }

    /// <summary>The view's title.</summary>
    public string Title => page.Title;

    /// <summary>Where Tandem's client is served. A document loads it with <c>&lt;script type="module" async src="{page.ScriptUrl}"&gt;</c>.</summary>
    public string ScriptUrl => Href(page.Services.Assets.ScriptPath);

    /// <summary>The user whom the endpoint's authorization let in.</summary>
    public ClaimsPrincipal User => page.Location.User;

    /// <summary>The page's path and query, without the path base.</summary>
    public string Url => page.Location.Url.Local;

    /// <summary>The page's services, such as an <c>IStringLocalizer&lt;T&gt;</c>. A scoped one is the same that the view's constructor gets.</summary>
    public IServiceProvider Services => page.Scope;

    /// <summary>The browser's time zone, or UTC until it has told that.</summary>
    public TimeZoneInfo TimeZone => page.Caller.TimeZone ?? TimeZoneInfo.Utc;

    /// <summary>The messages to show.</summary>
    public LiveFlash Flash => page.Flash;

    /// <summary>Prefixes a path such as <c>/todos</c> with the app's path base, for use in a link.</summary>
    public string Href(string path) => page.Location.Url.Href(path);

    /// <summary>
    /// The URL of a file in the web root, such as <c>app.css</c>, with the app's path base. If <c>MapStaticAssets</c> serves the file,
    /// the URL has its fingerprint, so that browsers cache it until it changes.
    /// </summary>
    public string AssetUrl(string path) => StaticAssetUrls.For(page, path);

    /// <summary>
    /// The value of <c>aria-current</c> for a link to a path: <c>page</c> at that path, <c>true</c> below it, and otherwise
    /// <see langword="null"/>, which leaves the attribute out. Nothing counts as below <c>/</c>.
    /// </summary>
    public string? Current(string path)
    {
        var link = PathString.FromUriComponent(path.Split('?', '#')[0].TrimEnd('/'));
        return !page.Location.Url.Path.StartsWithSegments(link, out var rest) ? null
            : rest.Value is null or "" or "/" ? "page"
            : link.HasValue ? "true" : null;
    }
}
