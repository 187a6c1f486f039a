using System.Security.Claims;

namespace Tandem.Connections;

/// <summary>Whom a scope of services works for. Each member is read anew whenever the scope's <see cref="LiveContext"/> is.</summary>
internal interface IScopeOwner
{
    Caller Caller { get; }

    Connection? Connection { get; }

    ClaimsPrincipal User => Caller.User;

    IReadOnlyDictionary<string, string> Items => Caller.Items;
}

/// <summary>A caller who has not been let in anywhere yet.</summary>
internal sealed record ScopeOwner(Caller Caller, Connection? Connection) : IScopeOwner
{
    public IReadOnlyDictionary<string, string> Items { get; init; } = Caller.Items;

    public static ScopeOwner Of(Connection connection) => new(connection.Caller, connection);
}

internal static class OwnedScopes
{
    public static AsyncServiceScope CreateAsyncScope(this IServiceScopeFactory scopes, IScopeOwner? owner)
    {
        var scope = scopes.CreateAsyncScope();
        if (owner is not null)
        {
            scope.ServiceProvider.GetRequiredService<LiveContext>().Owner = owner;
        }

        return scope;
    }
}
