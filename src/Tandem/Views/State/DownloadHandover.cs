using Tandem.Downloads;
using Tandem.Sessions;

namespace Tandem.Views;

/// <summary>
/// Carries a download from a form's POST to the page that follows its redirect. That page's <c>Refresh</c> header leads to the
/// file, which a browser saves while it stays on the page.
/// </summary>
internal static class DownloadHandover
{
    private const string Name = "tandem.download";

    public static void Put(HttpContext context, string url) => context.Response.Cookies.Append(Name, url[(url.LastIndexOf('/') + 1)..], KeptHandover.CookieFor(context));

    public static void Take(HttpContext context, Page page)
    {
        if (page.Navigation is null && context.Request.Cookies[Name] is { } ticket && DownloadEndpoint.IsTicket(ticket))
        {
            SessionCookie.Delete(context, Name);
            context.Response.Headers["Refresh"] = $"0; url={page.Location.Url.Href(DownloadEndpoint.PathOf(ticket))}";

            // Or Back would ask for the file again.
            context.Response.Headers.CacheControl = "no-store";
        }
    }
}
