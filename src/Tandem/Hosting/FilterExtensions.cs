using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Guards;

namespace Tandem;

/// <summary>Adds an <see cref="ILiveFilter"/>. The app's filters run outermost, then those of groups, then an endpoint's, each in the order added.</summary>
public static class FilterExtensions
{
    /// <summary>Runs a filter around the steps of every view, channel, call and shared object.</summary>
    public static TandemBuilder AddFilter<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TFilter>(this TandemBuilder builder)
        where TFilter : class, ILiveFilter
    {
        ArgumentNullException.ThrowIfNull(builder);
        builder.Services.AddSingleton(new FilterType(typeof(TFilter)));
        return builder;
    }

    /// <summary>Runs a filter around the steps of all that is mapped in this group, and of the views that its pages embed.</summary>
    public static RouteGroupBuilder AddFilter<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TFilter>(this RouteGroupBuilder group)
        where TFilter : class, ILiveFilter => group.WithMetadata(new FilterType(typeof(TFilter)));

    /// <summary>Runs a filter around the steps of this view and its components, or of this channel, class of calls or shared object.</summary>
    public static IEndpointConventionBuilder AddFilter<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TFilter>(this IEndpointConventionBuilder endpoint)
        where TFilter : class, ILiveFilter => endpoint.WithMetadata(new FilterType(typeof(TFilter)));
}
