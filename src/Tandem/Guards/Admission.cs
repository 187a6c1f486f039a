using System.Security.Claims;
using Tandem.Connections;

namespace Tandem.Guards;

/// <summary>A connection's standing with something that it reaches by name: a channel, a class of calls or a shared object.</summary>
internal sealed class Admission(Gate gate, Connection connection, Place place) : IStepOwner, IAsyncDisposable
{
    private AsyncServiceScope? scope;
    private ClaimsPrincipal? user;

    public Gate Gate => gate;

    public Place Place => place;

    public FilterType[] Filters { get; } = gate.FiltersAt(place.Endpoint);

    public Caller Caller => connection.Caller;

    public Connection Connection => connection;

    /// <summary>As the endpoint's policy last saw them.</summary>
    public ClaimsPrincipal User => user ?? Caller.User;

    public IServiceProvider Scope => (scope ??= connection.Services.Provider.GetRequiredService<IServiceScopeFactory>().CreateAsyncScope(this)).ServiceProvider;

    public bool IsAtItsHost => EndpointHosts.Admit(Caller.Request.Host, Caller.Request.IsHttps, place.Endpoint!.Metadata);

    /// <summary>Whether the endpoint's hosts and policy let the connection's user in.</summary>
    public async ValueTask<bool> AuthorizeAsync()
    {
        user = IsAtItsHost ? await gate.AuthorizeAsync(ScopeOwner.Of(connection), place) : null;
        return user is not null;
    }

    /// <summary>Has one use pass the endpoint's rate limit and endpoint filters. Returns the refusal, if there is one.</summary>
    public ValueTask<Failure?> CountAsync() => gate.PassAsync(this, place, counts: Gate.IsLimited(place.Endpoint!.Metadata));

    /// <summary>Lets the client in. Returns why not, if it doesn't.</summary>
    /// <param name="refusal">What the client is told if it may not.</param>
    public async ValueTask<Failure?> EnterAsync(string refusal) => await AuthorizeAsync() ? await CountAsync() : new(Failure.Unauthorized, refusal);

    /// <summary>Whether a client that is in may stay.</summary>
    public async ValueTask<bool> MayStayAsync(Type target)
    {
        var claims = Caller.DigestOf(User);
        return await AuthorizeAsync() && await gate.PassAsync(this, place, counts: false) is null && (claims == Caller.DigestOf(User) || await this.RevalidateAsync(target));
    }

    public ValueTask DisposeAsync() => scope?.DisposeAsync() ?? default;
}
