using Tandem.Guards;

namespace Tandem.Views;

internal enum NavigationKind
{
    Patch,
    Navigate,
    Redirect,
}

/// <summary>A wish to go to a URL, as the browser sees it.</summary>
internal sealed record Navigation(NavigationKind Kind, string Url, bool Replace);

/// <summary>Takes a page where its code or its user asked to go.</summary>
internal static class Navigator
{
    private const int MostHops = 10;

    /// <summary>Returns the URL to load as a new document, if the page can't get there by itself. It must not render after that.</summary>
    public static async ValueTask<string?> FollowAsync(Page page)
    {
        var (first, last, startView) = (page.Navigation!, page.Navigation!, page.View);
        for (var hop = 0; page.Navigation is { } navigation; hop++)
        {
            page.Request(null);
            last = navigation;
            if (hop == MostHops)
            {
                throw new InvalidOperationException($"{page.View.Type.Name} has changed its URL {MostHops} times in a row. Check what its ParamsChangedAsync does.");
            }

            if (await LocateAsync(page, navigation) is not { } location || !await TryMoveAsync(page, location, navigation.Kind))
            {
                return navigation.Url;
            }
        }

        page.Commands.Url(last.Url, first.Replace, navigated: page.View != startView);
        return null;
    }

    /// <summary>A plain request deals with all else, and brings the login page or the error page where one is due.</summary>
    private static async ValueTask<Location?> LocateAsync(Page page, Navigation navigation)
    {
        var here = page.Location;
        if (navigation.Kind == NavigationKind.Redirect || PageUrl.Parse(navigation.Url, here.Url.Base) is not { } url
            || (here.Route.IsEmbedded && (navigation.Kind != NavigationKind.Patch || url.Path != here.Url.Path)))
        {
            return null;
        }

        if (await page.Services.Router.LocateAsync(url, page) is not { HasEndpointFilters: false } there
            || !there.Route.Document.Equals(here.Route.Document) || there.Route.IsHttpOnly != here.Route.IsHttpOnly)
        {
            return null;
        }

        // A view that keeps its search in the URL would soon use up a limit that is meant for pages.
        var counts = there.IsRateLimited || (page.Gate.LimitsAll && !KeepsView(page, there, navigation.Kind));
        return await there.PassAsync(page.Gate, page, counts) is null ? there : null;
    }

    private static bool KeepsView(Page page, Location location, NavigationKind kind) => kind == NavigationKind.Patch && location.Route.View == page.View.Type;

    private static async ValueTask<bool> TryMoveAsync(Page page, Location location, NavigationKind kind)
    {
        try
        {
            await (KeepsView(page, location, kind) ? page.ChangeParamsAsync(location) : page.MountAsync(location, page.View.Id + 1));
            await page.ReviewComponentsAsync(isOtherUser: false);
            return true;
        }
        catch (StepRefusedException)
        {
            return false;
        }
        catch (Exception exception)
        {
            ViewLog.StepFailed(page.Services.Logger, exception, $"Navigating to {location.Route.View.Name}");
            return false;
        }
    }
}
