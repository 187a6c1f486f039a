using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Html;
using Tandem.Connections;
using Tandem.Guards;
using Tandem.Sessions;
using Tandem.Transports;

namespace Tandem.Views;

/// <summary>Answers the HTTP requests for live views.</summary>
internal sealed class PageEndpoint(ViewServices services, ParkedPages parked, Callers callers, OriginPolicy origins)
{
    public async Task ServeAsync(HttpContext context)
    {
        if (StandIns.IsStandIn(context))
        {
            await StandIns.ReachAsync(context);
            return;
        }

        // An error page runs again with the method of the request that failed, whose form is none of its business.
        var isPost = HttpMethods.IsPost(context.Request.Method)
            && context.Features.Get<IExceptionHandlerFeature>() is null && context.Features.Get<IStatusCodeReExecuteFeature>() is null;
        if ((isPost && !await origins.AdmitAsync(context)) || await callers.TryChallengeAsync(context))
        {
            return;
        }

        await using var request = await BeginAsync(context, context.GetEndpoint()!.Metadata.GetRequiredMetadata<LiveRoute>());
        try
        {
            await (isPost ? new PagePost(request).ServeAsync() : GetAsync(request));
        }
        catch (BadHttpRequestException exception) when (!context.Response.HasStarted)
        {
            await Results.Text(exception.Message, statusCode: exception.StatusCode).ExecuteAsync(context);
        }
        catch (StepRefusedException refusal) when (!context.Response.HasStarted)
        {
            await Results.Text(refusal.Message, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
        }
    }

    /// <summary>Renders a view for a page that something else is writing.</summary>
    public async Task<IHtmlContent> EmbedAsync(HttpContext context, LiveRoute route)
    {
        await callers.NoteChallengeAsync(context);
        await using var request = await BeginAsync(context, route);
        try
        {
            await AuthorizeEmbeddedAsync(request.Page);
            if (!await request.MountAsync())
            {
                await request.RedirectAsync();
                return HtmlString.Empty;
            }
        }
        catch (StepRefusedException)
        {
            ViewLog.Withheld(services.Logger, route.View.Name);
            return HtmlString.Empty;
        }

        // A browser runs a module once, however many views ask for it.
        var script = request.Page.Location.Url.Href(services.Assets.ScriptPath);
        using var markup = await request.WriteAsync(view => $"""{view}<script type="module" async src="{script}"></script>""");
        return new HtmlString(markup.ToString());
    }

    /// <summary>The endpoint is the surrounding page's, and knows nothing of the view's attributes.</summary>
    private static async Task AuthorizeEmbeddedAsync(Page page)
    {
        if (page.Location.Route.View.Guard is { } guard)
        {
            page.Location.User = await page.Gate.AuthorizeAsync(page, page.Place, guard) is { } user && await page.Gate.CountAsync(page, page.Place, guard) is null
                ? user
                : throw new StepRefusedException();
        }
    }

    private static async Task GetAsync(PageRequest request)
    {
        var problem = await FlashCookie.TakeAsync(request.Context, request.Page);
        KeptState.Restore(request.Page, await KeptHandover.TakeAsync(request.Context, request.Page));
        if (await request.MountAsync() && request.Page.Location.Route.IsHttpOnly)
        {
            await request.FinishWorkAsync();
        }

        DownloadHandover.Take(request.Context, request.Page);
        await (request.Page.Navigation is null ? request.RespondAsync(problem: problem) : request.RedirectAsync(problem));
    }

    private async ValueTask<PageRequest> BeginAsync(HttpContext context, LiveRoute route)
    {
        var caller = await callers.DescribeAsync(context);
        caller.NewAntiforgeryCookie = services.Antiforgery.Prepare(context);
        if (context.Response is { HasStarted: false, Headers.CacheControl.Count: 0 })
        {
            // "no-store" would also keep the page out of the back-forward cache.
            context.Response.Headers.CacheControl = "private, no-cache";
        }

        return new(context, route, caller, services, parked);
    }
}
