using Tandem.Connections;

namespace Tandem.Guards;

/// <summary>Where a client is, or wants to be.</summary>
/// <param name="Endpoint">Null for a view that middleware has embedded.</param>
/// <param name="Params">Its route values.</param>
/// <param name="Path">A page's path and query. Anything else is judged at those of the connection's request.</param>
/// <param name="Query">See <paramref name="Path"/>.</param>
internal readonly record struct Place(Endpoint? Endpoint, LiveParams Params, PathString? Path = null, QueryString Query = default)
{
    public void ApplyTo(HttpContext context)
    {
        var request = context.Request;
        (request.Path, request.QueryString) = Path is { } path ? (path, Query) : (request.Path, request.QueryString);
        request.RouteValues = new(Params.Route);
        context.SetEndpoint(Endpoint);
    }
}

/// <summary>A client that has been let in somewhere, and for whom app code runs there.</summary>
internal interface IStepOwner : IScopeOwner
{
    Gate Gate { get; }

    Place Place { get; }

    /// <summary>Outermost first.</summary>
    FilterType[] Filters { get; }

    /// <summary>The scope that lasts as long as the client's stay.</summary>
    IServiceProvider Scope { get; }
}
