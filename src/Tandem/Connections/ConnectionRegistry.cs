using System.Collections.Concurrent;
using Tandem.PubSub;

namespace Tandem.Connections;

/// <summary>What a feature does when a connection opens and ends. It is found among the services.</summary>
internal interface IConnectionObserver
{
    /// <summary>Runs before the client is welcomed. Closing the connection refuses it. Must not throw.</summary>
    ValueTask OpenedAsync(Connection connection);

    /// <summary>Runs once for each connection that the observers were told of, after they all were. Must not throw.</summary>
    ValueTask ClosedAsync(Connection connection);
}

/// <summary>This node's connections: it opens and resumes them, checks their heartbeats, and drains them on shutdown.</summary>
internal sealed partial class ConnectionRegistry : IDisposable
{
    private readonly ConcurrentDictionary<string, Connection> connections = new();
    private readonly Strangers strangers;
    private readonly Lazy<Dictionary<string, IJoinFactory>> joinFactories;
    private readonly Lazy<IConnectionObserver[]> observers;
    private readonly Lock checking = new();
    private readonly ITimer heartbeats;
    private volatile bool isDraining;
    private int count;

    public ConnectionRegistry(ConnectionServices services, IServiceProvider provider)
    {
        Services = services;
        strangers = new(services);
        Node = provider.GetRequiredService<NodeId>().Value;

        // Late, because what these need may need this registry.
        joinFactories = new(() => provider.GetServices<IJoinFactory>().ToDictionary(factory => factory.Kind));
        observers = new(() => [.. provider.GetServices<IConnectionObserver>()]);
        services.Metrics.Observe(() => All.Select(connection => connection.Transport));
        var period = TimeSpan.FromMilliseconds(Math.Clamp(services.Options.HeartbeatInterval.TotalMilliseconds / 4, 10, 1000));
        heartbeats = services.StartTimer(_ => CheckHeartbeats(), null, period, period);
    }

    public ConnectionServices Services { get; }

    public string Node { get; }

    public IReadOnlyDictionary<string, IJoinFactory> JoinFactories => joinFactories.Value;

    public IEnumerable<Connection> All => connections.Select(entry => entry.Value);

    public Connection? Find(string id) => connections.GetValueOrDefault(id);

    /// <summary>Gives a link the heartbeat timeout to say hello in. One that is over a limit is refused at once.</summary>
    public void Expect(Link link)
    {
        if (!strangers.TryAdd(link))
        {
            Refuse(link, CloseReason.Overloaded);
        }
    }

    public void Forget(Link link) => strangers.Remove(link);

    /// <summary>Resumes the connection that the hello names, or else opens a new one.</summary>
    public async ValueTask ConnectAsync(Link link, Hello hello)
    {
        if (hello.Id is not null && (await (Services.Provider.GetService<IResumeRelay>()?.TryRelayAsync(link, hello) ?? default) || TryResume(link, hello)))
        {
            return;
        }

        // What waits to be sent was another user's, and must not go out on a new connection as this one's. A client of
        // release 0.1 names that user only in its secret, and may well have nothing waiting from when it was anonymous.
        if ((hello.User ?? (UserTag.In(hello.Secret) is [_, ..] tag ? tag : null)) is { } earlier && earlier != link.Caller.UserTag)
        {
            LogOtherUser(Services.Logger);
            Refuse(link, earlier.Length == 0 ? CloseReason.Renewed : link.Caller.HasLostKeys ? CloseReason.LostKeys : CloseReason.SignedOut);
            return;
        }

        await WelcomeAsync(await AdmitAsync(link, hello), link);
    }

    /// <summary>Opens a connection, and sends nothing yet. One that is refused comes back closed. <see cref="WelcomeAsync"/> or <see cref="TurnAwayAsync"/> must follow.</summary>
    public async ValueTask<Connection> AdmitAsync(Link link, Hello hello)
    {
        var connection = new Connection(this, link.Caller, hello.Params);
        if (Interlocked.Increment(ref count) > Services.Limits.MaxConnections)
        {
            Interlocked.Decrement(ref count);
            Services.Budgets.ReportOf("connection-count", "It is Limits.MaxConnections.").Refused("a new connection");
            connection.Close(CloseReason.Overloaded);
            return connection;
        }

        connection.Opening = link;
        connections[connection.Id] = connection;

        // Checked after adding, so that either this or the drain sees the other.
        if (isDraining)
        {
            connection.Close(CloseReason.Restart);
        }
        else if (!connection.Footprint.TryOpen())
        {
            connection.Close(CloseReason.Overloaded);
        }

        foreach (var observer in observers.Value)
        {
            await observer.OpenedAsync(connection);
        }

        return connection;
    }

    public ValueTask WelcomeAsync(Connection connection, Link link)
    {
        if (!connection.TryAttach(link, 0))
        {
            Refuse(link, connection.Outbox.Closing!);
        }

        return connection.FinishOpeningAsync();
    }

    /// <summary>Ends a connection whose client never gets a transport.</summary>
    public ValueTask TurnAwayAsync(Connection connection)
    {
        connection.Close(CloseReason.Goodbye);
        if (connection.Outbox.Closing is { } reason && reason != CloseReason.Goodbye)
        {
            Services.Metrics.Refused(reason.Code);
        }

        return connection.FinishOpeningAsync();
    }

    /// <summary>Tells a link why it gets no connection.</summary>
    public void Refuse(Link link, CloseReason reason)
    {
        if (reason != CloseReason.Goodbye)
        {
            Services.Metrics.Refused(reason.Code);
        }

        link.Connection = new Connection(this, link.Caller, default);
        _ = link.Connection.CloseAsync(reason, link);
    }

    /// <summary>Returns false for a connection that only stands in for a refusal.</summary>
    public bool Remove(Connection connection)
    {
        var wasOpen = connections.TryRemove(connection.Id, out _);
        Interlocked.Add(ref count, wasOpen ? -1 : 0);
        return wasOpen;
    }

    public async ValueTask ReportClosedAsync(Connection connection)
    {
        foreach (var observer in observers.Value)
        {
            await observer.ClosedAsync(connection);
        }
    }

    public async Task DrainAsync(CancellationToken token)
    {
        isDraining = true;
        using var timeout = new CancellationTokenSource(Services.Options.DrainTimeout, Services.Time);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(token, timeout.Token);
        await Task.WhenAll(connections.Values.Select(connection => connection.DrainAsync(deadline.Token)));
        strangers.Close();
    }

    public void Dispose() => heartbeats.Dispose();

    [LoggerMessage(LogLevel.Information, "A client was refused, since its page or its last connection was another user's than its request is.")]
    private static partial void LogOtherUser(ILogger logger);

    /// <summary>Returns false if the link still needs an answer.</summary>
    private bool TryResume(Link link, Hello hello)
    {
        if (Find(hello.Id!) is { } known && RandomId.Matches(known.Secret, hello.Secret))
        {
            var (caller, earlier) = (link.Caller, known.Caller);
            var isSame = caller.TrySucceed(earlier);

            if (earlier.UserId is not null && earlier.UserId != caller.UserId)
            {
                Refuse(link, CloseReason.SignedOut);
                known.Close(CloseReason.SignedOut);
                return true;
            }

            if (isSame && known.TryAttach(link, hello.Received))
            {
                Services.Metrics.Resumed(succeeded: true);
                return true;
            }
        }

        Services.Metrics.Resumed(succeeded: false);
        return false;
    }

    private void CheckHeartbeats()
    {
        if (!checking.TryEnter())
        {
            return;
        }

        try
        {
            var (now, utcNow) = (Services.Time.GetTimestamp(), Services.Time.GetUtcNow());
            var away = 0;
            foreach (var (_, connection) in connections)
            {
                if (connection.IsWelcomed)
                {
                    connection.Heartbeat.Check(now, utcNow);
                    away += connection.Transport == LiveTransports.None ? 1 : 0;
                }
            }

            strangers.DropSilent(now);
            if (away > Services.Limits.MaxDisconnectedConnections)
            {
                CloseLongestAway();
            }
        }
        finally
        {
            checking.Exit();
        }
    }

    private void CloseLongestAway()
    {
        var away = All.Where(connection => connection.Transport == LiveTransports.None).OrderByDescending(connection => connection.Heartbeat.SilentSince);
        foreach (var connection in away.Skip(Services.Limits.MaxDisconnectedConnections))
        {
            Services.Budgets.ReportOf("disconnected-count", "It is Limits.MaxDisconnectedConnections.").Dropped("the connection that had been away for longest");
            connection.Close(CloseReason.Overloaded);
        }
    }
}
