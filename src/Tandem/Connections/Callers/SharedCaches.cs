using Microsoft.AspNetCore.OutputCaching;
using Microsoft.Net.Http.Headers;

namespace Tandem.Connections;

/// <summary>Keeps a response that is one user's out of the app's output cache, and out of proxies and CDNs.</summary>
internal static class SharedCaches
{
    /// <summary>It holds whatever the endpoint or the app's middleware ask for, before this call or after it.</summary>
    public static void KeepOut(HttpContext context)
    {
        context.Features.Get<IOutputCacheFeature>()?.Context.AllowCacheStorage = false;
        if (!context.Response.HasStarted)
        {
            MakePrivate(context.Response);
            context.Response.OnStarting(static response => MakePrivate((HttpResponse)response), context.Response);
        }
    }

    private static Task MakePrivate(HttpResponse response)
    {
        if (CacheControlHeaderValue.TryParse(response.Headers.CacheControl.ToString(), out var asked) && (asked.Public || asked is { Private: false, NoStore: false }))
        {
            (asked.Public, asked.Private, asked.SharedMaxAge) = (false, true, null);
            response.Headers.CacheControl = asked.ToString();
        }

        return Task.CompletedTask;
    }
}
