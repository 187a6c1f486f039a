using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Html;
using Tandem.Sessions;
using Tandem.Views;

namespace Tandem;

/// <summary>Reaches Tandem from an ordinary endpoint, or from a page that Razor Pages, MVC or anything else renders.</summary>
public static class LiveHttpContextExtensions
{
    /// <summary>
    /// Returns the session that the request's user has in this browser. A browser without one gets the cookie, so call this before the
    /// response starts. The response is then kept out of shared caches.
    /// </summary>
    public static LiveSession GetLiveSession(this HttpContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        return context.RequestServices.Require<Callers>().SessionOf(context);
    }

    /// <summary>
    /// Renders a view, and the script that brings it to life, as in <c>@(await Context.RenderLiveAsync&lt;Cart&gt;())</c>. A page can have
    /// several, and layouts don't apply. The page's endpoint guards them, and so do their own attributes: one that is refused renders nothing.
    /// </summary>
    /// <param name="context">The request for the page, whose response must not have started.</param>
    /// <param name="parameters">Values for the view's <c>Params</c>, beside the page's route and query. The user can neither read nor change them.</param>
    public static Task<IHtmlContent> RenderLiveAsync<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TView>(
        this HttpContext context, IReadOnlyDictionary<string, string>? parameters = null)
        where TView : LiveView
    {
        ArgumentNullException.ThrowIfNull(context);
        return context.RequestServices.Require<PageEndpoint>().EmbedAsync(context, LiveRoute.Embedding(LiveType.Of<TView>(), parameters?.ToDictionary() ?? []));
    }
}
