using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Connections;
using Tandem.Patterns;
using Tandem.Sync;

namespace Tandem;

/// <summary>Maps shared objects.</summary>
public static class SyncedEndpointExtensions
{
    /// <summary>
    /// Makes each name that fits a pattern, such as <c>board:{id}</c>, a shared object of a <see cref="SyncedAttribute"/> class.
    /// The result takes <c>RequireAuthorization</c>, which decides who may open one from a browser.
    /// </summary>
    public static IEndpointConventionBuilder MapSynced<T>(this IEndpointRouteBuilder routes, string pattern, Action<SyncedOptions<T>>? configure = null)
        where T : class, ISynced, new()
    {
        var options = new SyncedOptions<T>();
        configure?.Invoke(options);
        if (options.Persist && routes.Require<ISyncStore>() is LocalSyncStore { CanPersist: false })
        {
            throw new InvalidOperationException($"'{pattern}' is to persist, but has nowhere to. Call AddTandem().UseFileStorage(folder) or UseRedis.");
        }

        routes.Require<HandlerScopes>().Factory = Batch.BeginHandler;
        return routes.Require<PatternMap<SyncMapping>>().Add(routes, pattern, SyncMapping.Of(options), typeof(T));
    }
}
