using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Connections;
using Tandem.Guards;

namespace Tandem.Patterns;

/// <summary>What a name is mapped to.</summary>
/// <param name="Target">What was mapped.</param>
/// <param name="Values">What the pattern's <c>{name}</c> parts stand for.</param>
/// <param name="Endpoint">Holds the metadata of the mapping, its route groups and its class.</param>
internal sealed record PatternMatch<T>(T Target, RouteValueDictionary Values, Endpoint Endpoint);

/// <summary>
/// The patterns under which clients can join things of one kind. Each is an endpoint that no request reaches, so that
/// <c>RequireAuthorization</c>, route groups, <c>[Authorize]</c> and the fallback policy mean what they always do.
/// </summary>
internal sealed class PatternMap<T>(IServiceProvider services, Gate gate)
{
    private readonly List<Mapping> mappings = [];
    private (Mapping Mapping, Endpoint Endpoint)[]? built;

    /// <param name="routes">The app, or one of its route groups.</param>
    /// <param name="pattern">See <see cref="NamePattern"/>.</param>
    /// <param name="target">What a match yields.</param>
    /// <param name="type">The class whose attributes count as metadata.</param>
    public IEndpointConventionBuilder Add(IEndpointRouteBuilder routes, string pattern, T target, Type type)
    {
        var mapping = new Mapping(new(pattern), target);
        if (mappings.Find(other => other.Pattern.Shape == mapping.Pattern.Shape) is { } taken)
        {
            throw new InvalidOperationException($"{type.Name} can't be mapped to '{pattern}', since '{taken.Pattern.Text}' is mapped already and matches the same names.");
        }

        mappings.Add(mapping);
        built = null;
        var conventions = routes.Map($"{Paths.Root}{typeof(T).Name}/{mappings.Count}", (RequestDelegate)StandIns.ReachAsync)
            .WithDisplayName($"{type.Name} at {pattern}")
            .WithMetadata([.. type.GetCustomAttributes(inherit: true), mapping, new SuppressMatchingMetadata(), new SuppressLinkGenerationMetadata()])
            .ExcludeFromDescription();
        conventions.Finally(static builder => builder.Metadata.Add(new LiveEndpointMetadata(builder.FilterFactories.Count > 0)));
        return conventions;
    }

    /// <summary>The most specific match, if the name has one.</summary>
    public PatternMatch<T>? Find(string name)
    {
        foreach (var (mapping, endpoint) in NamePattern.IsValidName(name) ? built ??= Build() : [])
        {
            if (mapping.Pattern.Matches(name))
            {
                var values = new RouteValueDictionary();
                mapping.Pattern.Matches(name, values);
                return new(mapping.Target, values, endpoint);
            }
        }

        return null;
    }

    /// <summary>What judges a connection there. A policy's resource is an <see cref="HttpContext"/> whose route values are the pattern's.</summary>
    public Admission AdmissionTo(PatternMatch<T> match, Connection connection) => new(gate, connection, new(match.Endpoint, new(match.Values, "")));

    private (Mapping, Endpoint)[] Build() =>
    [
        .. services.GetRequiredService<EndpointDataSource>().Endpoints
            .SelectMany(endpoint => endpoint.Metadata.OfType<Mapping>(), (endpoint, mapping) => (mapping, endpoint))
            .OrderBy(pair => pair.mapping.Pattern.Rank, StringComparer.Ordinal),
    ];

    private sealed record Mapping(NamePattern Pattern, T Target);
}
