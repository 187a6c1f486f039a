using Tandem.Connections;
using Tandem.PubSub;

namespace Tandem.Sessions;

/// <summary>This node's connections by session and user. In a cluster, each group that has members here listens for its orders.</summary>
internal sealed class GroupIndex(TopicHub topics, ConnectionRegistry registry) : IConnectionObserver, ISubscriber<ConnectionOrder>
{
    private readonly Lock gate = new();
    private readonly Dictionary<GroupKey, Group> groups = [];

    /// <summary>One topic serves all single connections of a node, so that none needs a subscription of its own.</summary>
    private readonly Topic<ConnectionOrder> ordersHere = SessionTopics.OrdersAt(topics.Node.Value);
    private IDisposable? listening;

    public async ValueTask OpenedAsync(Connection connection)
    {
        foreach (var key in KeysOf(connection))
        {
            lock (gate)
            {
                if (!groups.TryGetValue(key, out var group))
                {
                    group = groups[key] = new(this, key);
                    group.Subscription = topics.Backplane is null ? null : topics.Subscribe(SessionTopics.Orders(key), group);
                }

                group.Add(connection);
                listening ??= topics.Subscribe(ordersHere, this);
            }
        }

        // So that no order is missed that follows the welcome. During an outage, local pages go on without.
        if (topics.Backplane is not null)
        {
            await Task.WhenAll([topics.WhenLiveOrLateAsync(ordersHere), .. KeysOf(connection).Select(key => topics.WhenLiveOrLateAsync(SessionTopics.Orders(key)))]);
        }
    }

    public ValueTask ClosedAsync(Connection connection)
    {
        foreach (var key in KeysOf(connection))
        {
            lock (gate)
            {
                if (groups[key].RemoveLast(connection) && groups.Remove(key, out var group))
                {
                    group.Subscription?.Dispose();
                }
            }
        }

        return default;
    }

    public Connection[] MembersOf(GroupKey key)
    {
        if (key.IsConnection)
        {
            return registry.Find(key.Id) is { } connection ? [connection] : [];
        }

        lock (gate)
        {
            return groups.GetValueOrDefault(key)?.Members ?? [];
        }
    }

    public string[] SessionIds()
    {
        lock (gate)
        {
            return [.. groups.Keys.Where(key => key.IsSession).Select(key => key.Id)];
        }
    }

    /// <summary>Carries an order out on every node.</summary>
    public ValueTask OrderAsync(GroupKey key, GroupOrder order, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        if (key.IsConnection)
        {
            return OrderOneAsync(key, order, token);
        }

        // A single node spares each connection the memory of its subscriptions.
        if (topics.Backplane is null)
        {
            CarryOut(key, order);
        }

        return topics.PublishAsync(SessionTopics.Orders(key), order, token);
    }

    void ISubscriber<ConnectionOrder>.Receive(ConnectionOrder message, object? except) => CarryOut(GroupKey.Connection(message.Connection), message.Order);

    void ISubscriber<ConnectionOrder>.Gap()
    {
    }

    private static IEnumerable<GroupKey> KeysOf(Connection connection)
    {
        yield return GroupKey.Everyone;
        if (connection.Caller.SessionId is { } session)
        {
            yield return GroupKey.Session(session);
        }

        if (connection.Caller.UserId is { } user)
        {
            yield return GroupKey.User(user);
        }
    }

    /// <summary>A connection's id starts with its node's.</summary>
    private ValueTask OrderOneAsync(GroupKey key, GroupOrder order, CancellationToken token)
    {
        if (key.Id.Length > NodeId.Length && key.Id[..NodeId.Length] is var node && node != topics.Node.Value && NodeId.IsWellFormed(node))
        {
            return topics.PublishAsync(SessionTopics.OrdersAt(node), new(key.Id, order), token);
        }

        CarryOut(key, order);
        return default;
    }

    private void CarryOut(GroupKey key, GroupOrder order)
    {
        foreach (var connection in MembersOf(key))
        {
            switch (order.Kind)
            {
                case OrderKind.Send:
                    connection.Send(new(FrameKind.Push, 0, 0, order.Name, new(order.Payload)));
                    break;
                case OrderKind.Close or OrderKind.EndSession:
                    connection.Close(order.Reason!);
                    break;
                case OrderKind.SignOut when connection.Caller.IsSignedInWith(order.Name):
                    connection.Close(CloseReason.SignedOut);
                    break;
                case OrderKind.Reauthenticate:
                    connection.Reauthenticate();
                    break;
                case OrderKind.Revalidate:
                    connection.Logins.Revalidate();
                    break;
            }
        }
    }

    /// <summary>Most groups have one member, which then needs no set.</summary>
    private sealed class Group(GroupIndex index, GroupKey key) : ISubscriber<GroupOrder>
    {
        private Connection? first;
        private HashSet<Connection>? others;

        public IDisposable? Subscription { get; set; }

        public Connection[] Members => first is null ? [.. others ?? []] : [first, .. others ?? []];

        public void Add(Connection connection)
        {
            if (first is null)
            {
                first = connection;
            }
            else
            {
                (others ??= []).Add(connection);
            }
        }

        /// <summary>Removes a member, and returns whether it was the last.</summary>
        public bool RemoveLast(Connection connection)
        {
            first = first == connection ? null : first;
            others?.Remove(connection);
            return first is null && others is not { Count: > 0 };
        }

        public void Receive(GroupOrder message, object? except) => index.CarryOut(key, message);

        // What was lost may have been a sign-out.
        public void Gap()
        {
            if (key.IsSession)
            {
                Array.ForEach(Array.FindAll(index.MembersOf(key), member => member.Caller.Logins.Length > 0), member => member.Reauthenticate());
            }
        }
    }
}
