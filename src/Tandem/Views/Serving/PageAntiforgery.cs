using Microsoft.AspNetCore.Antiforgery;
using Tandem.Sessions;

namespace Tandem.Views;

/// <summary>Makes ASP.NET Core's antiforgery tokens for pages, which also render when there is no request.</summary>
internal sealed class PageAntiforgery(IServiceProvider services, IOptions<AntiforgeryOptions> options)
{
    private readonly IAntiforgery? antiforgery = services.GetService<IAntiforgery>();

    /// <summary>
    /// Makes sure that the browser has the cookie which goes with a token. Only a response can set it, and any later render or
    /// view may want a token. Returns the cookie, if the request did not bring it.
    /// </summary>
    public string? Prepare(HttpContext context)
    {
        if (antiforgery is null || context.Response.HasStarted || (options.Value.Cookie.SecurePolicy == CookieSecurePolicy.Always && !context.Request.IsHttps))
        {
            return null;
        }

        // GetAndStoreTokens would also forbid framing and the back-forward cache, for a page that may never have a form.
        if (antiforgery.GetTokens(context).CookieToken is not { } token)
        {
            return null;
        }

        var cookie = options.Value.Cookie;
        var terms = cookie.Build(context);
        terms.Path = cookie.Path ?? SessionCookie.PathOf(context.Request.PathBase);
        context.Response.Cookies.Append(cookie.Name!, token, terms);
        return $"{cookie.Name}={token}";
    }

    /// <summary>The hidden field for a page's present user.</summary>
    public Html FieldFor(Page page)
    {
        var context = page.Caller.Recreate(page.Scope);
        context.User = page.User;
        if (page.Caller.NewAntiforgeryCookie is { } cookie)
        {
            context.Request.Headers.Cookie = cookie;
        }

        var tokens = (antiforgery ?? throw new InvalidOperationException("Html.AntiForgeryToken() needs antiforgery services. Call builder.Services.AddAntiforgery().")).GetTokens(context);
        return $"""<input type="hidden" name="{tokens.FormFieldName}" value="{tokens.RequestToken}">""";
    }
}
