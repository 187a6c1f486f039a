using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Connections;
using Tandem.Hosting;
using Tandem.Views;

namespace Tandem;

/// <summary>Maps live views, and sets what stands around them.</summary>
public static class LiveViewEndpointExtensions
{
    /// <summary>Serves a view at a route. This is an ordinary endpoint, with the class's attributes as metadata, and its guards also hold on the page's connection.</summary>
    public static IEndpointConventionBuilder MapLive<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TView>(
        this IEndpointRouteBuilder routes, [StringSyntax("Route")] string pattern)
        where TView : LiveView
    {
        var endpoint = routes.Require<PageEndpoint>();
        var view = LiveType.Of<TView>();
        var conventions = routes.MapMethods(pattern, [HttpMethods.Get, HttpMethods.Head, HttpMethods.Post], (RequestDelegate)endpoint.ServeAsync);
        conventions.WithDisplayName($"Live view {view.Name}").WithMetadata(typeof(TView).GetCustomAttributes(inherit: true));
        conventions.Finally(builder =>
        {
            object[] metadata = [.. routes.ServiceProvider.GetServices<AppMetadata>().Select(item => item.Value), .. builder.Metadata];
            var layouts = metadata.OfType<LayoutMetadata>().Select(item => item.Layout);
            var document = metadata.OfType<DocumentMetadata>().LastOrDefault()?.Document ?? LiveRoute.DefaultDocument;
            builder.Metadata.Add(new LiveEndpointMetadata(builder.FilterFactories.Count > 0));
            builder.Metadata.Add(new LiveRoute(view, [.. layouts], document)
            {
                IsHttpOnly = metadata.OfType<HttpOnlyMetadata>().LastOrDefault()?.IsEnabled ?? false,
            });
        });
        return conventions;
    }

    /// <summary>
    /// Puts a layout around these views, inside those of the app and of outer groups. A layout is live: it renders with
    /// the view, and stays in place when the user navigates to another view that has it.
    /// </summary>
    public static TBuilder WithLayout<TBuilder>(this TBuilder builder, Func<LivePage, Html> layout)
        where TBuilder : IEndpointConventionBuilder => builder.WithMetadata(new LayoutMetadata(layout));

    /// <summary>Sets these views' document: all from the doctype on that stands around the layouts. It renders once per request.</summary>
    public static TBuilder WithDocument<TBuilder>(this TBuilder builder, Func<LivePage, Html> document)
        where TBuilder : IEndpointConventionBuilder => builder.WithMetadata(new DocumentMetadata(document));

    /// <summary>
    /// Has these views hold no connection. Each event is then a POST that mounts the view anew from its
    /// <see cref="KeepAttribute"/> state, and its timers and subscriptions never fire.
    /// </summary>
    public static TBuilder WithHttpOnly<TBuilder>(this TBuilder builder, bool enabled = true)
        where TBuilder : IEndpointConventionBuilder => builder.WithMetadata(new HttpOnlyMetadata(enabled));
}
