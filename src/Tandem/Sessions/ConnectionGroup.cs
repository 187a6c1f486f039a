using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem;

/// <summary>The connections of a session, of a user, or of everyone, as they are at each moment.</summary>
public sealed class ConnectionGroup
{
    internal ConnectionGroup(SessionServices services, GroupKey key) => (Services, Key) = (services, key);

    internal SessionServices Services { get; }

    internal GroupKey Key { get; }

    /// <summary>Lists those on this node, including any that wait to be resumed.</summary>
    public IReadOnlyList<LiveConnection> OnThisNode() =>
        [.. Services.Groups.MembersOf(Key).Where(connection => connection.Outbox.Closing is null).Select(connection => connection.Live)];

    /// <summary>Queues a named message for each of them, on every node. It doesn't wait for them to get it.</summary>
    public ValueTask PushAsync<T>(string name, T payload, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return Services.Groups.OrderAsync(Key, new(OrderKind.Send, name, Services.Json.Serialize(payload)), cancellationToken);
    }

    /// <summary>
    /// Checks the logins of each of them now, on every node, rather than at the next <see cref="TandemOptions.RevalidationInterval"/>.
    /// Call it after changing a user's rights. It doesn't wait for the checks.
    /// </summary>
    public ValueTask RevalidateAsync(CancellationToken cancellationToken = default) => Services.Groups.OrderAsync(Key, new(OrderKind.Revalidate), cancellationToken);

    /// <summary>Ends each of them, on every node. Their clients are told why, and don't reconnect.</summary>
    public ValueTask CloseAsync(string? message = null, CancellationToken cancellationToken = default) =>
        Services.Groups.OrderAsync(Key, new(OrderKind.Close, Reason: CloseReason.ByApp(message)), cancellationToken);
}
