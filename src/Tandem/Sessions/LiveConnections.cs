using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem;

/// <summary>The service that finds connections and sessions.</summary>
public sealed class LiveConnections
{
    private readonly SessionServices services;
    private readonly ConnectionRegistry registry;

    internal LiveConnections(SessionServices services, ConnectionRegistry registry) => (this.services, this.registry) = (services, registry);

    /// <summary>All connections.</summary>
    public ConnectionGroup All => new(services, GroupKey.Everyone);

    /// <summary>The connections with this <see cref="LiveConnection.UserId"/>, in all of the user's browsers.</summary>
    public ConnectionGroup OfUser(string userId) => new(services, GroupKey.User(userId ?? throw new ArgumentNullException(nameof(userId))));

    /// <summary>The one connection with this <see cref="LiveConnection.Id"/>, on whichever node it is. If it is unknown or has ended, the group is empty.</summary>
    public ConnectionGroup WithId(string connectionId) => new(services, GroupKey.Connection(connectionId ?? throw new ArgumentNullException(nameof(connectionId))));

    /// <summary>The session with this id. One that is unknown or has expired is empty.</summary>
    public LiveSession Session(string sessionId)
    {
        ArgumentException.ThrowIfNullOrEmpty(sessionId);
        return new(services, sessionId);
    }

    /// <summary>The connection with this id, if it is open and on this node.</summary>
    public LiveConnection? Find(string connectionId) => registry.Find(connectionId)?.Live;
}
