using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Tandem.Assets;
using Tandem.Connections;
using Tandem.Downloads;
using Tandem.Uploads;

namespace Tandem.Hosting;

/// <summary>
/// Maps Tandem's own endpoints once the app has set itself up. They are ordinary endpoints at its root, behind its
/// path base, forwarded headers and authentication, whichever route groups the app maps its views in.
/// </summary>
internal sealed class OwnEndpoints : IStartupFilter
{
    /// <summary>Where <c>UseRouting</c> leaves its builder. An app without it has mapped nothing.</summary>
    private const string RoutingProperty = "__EndpointRouteBuilder";

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        next(app);
        if (!app.Properties.ContainsKey(RoutingProperty))
        {
            app.UseRouting();
        }

        app.UseEndpoints(routes =>
        {
            // What a client joins decides whether it may, so that an app's fallback policy doesn't lock out its public pages.
            var own = routes.MapGroup(Paths.Root).AllowAnonymous().ExcludeFromDescription();
            ConnectionSetup.Map(own);
            own.MapPost(UploadEndpoint.Route, (RequestDelegate)routes.Require<UploadEndpoint>().ServeAsync);
            own.MapGet(DownloadEndpoint.Route, (RequestDelegate)routes.Require<DownloadEndpoint>().ServeAsync);
            routes.MapMethods(ClientAssets.Route, [HttpMethods.Get, HttpMethods.Head], (RequestDelegate)ClientAssets.ServeAsync).AllowAnonymous();
        });
    };
}
