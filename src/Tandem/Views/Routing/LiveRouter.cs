using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Connections;
using Tandem.Guards;

namespace Tandem.Views;

/// <summary>Has the app's own routing and authorization judge a URL that arrived over a connection rather than in a request.</summary>
internal sealed class LiveRouter(IServiceProvider services, Gate gate)
{
    private readonly Lazy<RequestDelegate> match = new(() => BuildMatcher(services));

    /// <summary>Returns null unless the URL is that of a live view which the caller may see.</summary>
    /// <param name="url">Where the page is, or wants to go.</param>
    /// <param name="who">Who asks.</param>
    /// <param name="embedded">For an embedded view, its route. The URL is then that of the page around it.</param>
    public ValueTask<Location?> LocateAsync(PageUrl url, ScopeOwner who, LiveRoute? embedded) => gate.StandIns.RunAsync(who, async context =>
    {
        (context.Request.Path, context.Request.QueryString) = (url.Path, url.Query);
        await match.Value(context);
        return context.GetEndpoint() is { } endpoint && (embedded ?? endpoint.Metadata.GetMetadata<LiveRoute>()) is { } route
            && await EndpointPolicy.AdmitsAsync(context, endpoint.Metadata)
            && (embedded?.View.Guard is not { } guard || await EndpointPolicy.AdmitsAsync(context, guard, withFallback: false))
            ? route.At(url, context, gate)
            : null;
    });

    /// <summary>Judges a URL for a page that is already somewhere, by the latest credentials of its client.</summary>
    public ValueTask<Location?> LocateAsync(PageUrl url, Page page) => LocateAsync(
        url, new ScopeOwner(page.Connection?.Caller ?? page.Caller, page.Connection) { Items = page.Items }, page.Location.Route.IsEmbedded ? page.Location.Route : null);

    private static RequestDelegate BuildMatcher(IServiceProvider services)
    {
        // Routing itself would run an endpoint that short-circuits.
        var endpoints = services.GetRequiredService<EndpointDataSource>().Endpoints
            .Where(endpoint => !endpoint.Metadata.Any(item => item.GetType().Name == "ShortCircuitMetadata"));
        var pipeline = new ApplicationBuilder(services);
        IEndpointRouteBuilder? routes = null;
        pipeline.UseRouting().Run(static _ => Task.CompletedTask);
        pipeline.UseEndpoints(builder => routes = builder);

        // Added afterwards, since UseEndpoints would register them with the app a second time.
        routes!.DataSources.Add(new DefaultEndpointDataSource(endpoints));
        return pipeline.Build();
    }
}
