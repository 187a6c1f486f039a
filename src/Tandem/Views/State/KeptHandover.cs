using Tandem.Sessions;

namespace Tandem.Views;

/// <summary>
/// Carries kept state from a form's POST to the GET that follows its redirect. The state may be too large for a
/// cookie, so it waits in the session, and a cookie tells the GET to look there.
/// </summary>
internal static class KeptHandover
{
    private const string Name = "tandem.kept";

    /// <summary>The terms of a cookie that only has to outlast a redirect.</summary>
    public static CookieOptions CookieFor(HttpContext context) =>
        new() { Path = SessionCookie.PathOf(context.Request.PathBase), HttpOnly = true, IsEssential = true, SameSite = SameSiteMode.Lax, MaxAge = TimeSpan.FromMinutes(1) };

    public static async ValueTask PutAsync(HttpContext context, Page page, string? state)
    {
        await page.Session.Store.SetAsync(Name, state, context.RequestAborted);
        context.Response.Cookies.Append(Name, "1", CookieFor(context));
    }

    public static async ValueTask<string?> TakeAsync(HttpContext context, Page page)
    {
        if (!context.Request.Cookies.ContainsKey(Name))
        {
            return null;
        }

        // A cookie with nothing behind it may be another app's on this host, and ends by itself.
        var store = page.Session.Store;
        var state = await store.GetAsync<string>(Name, context.RequestAborted);
        if (await store.DeleteAsync(Name, context.RequestAborted))
        {
            SessionCookie.Delete(context, Name);
        }

        return state;
    }
}
