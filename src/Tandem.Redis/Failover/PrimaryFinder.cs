using System.Diagnostics;
using System.Net;

namespace Tandem.Redis;

/// <summary>
/// Makes the multiplexers for a connection string. Outside a cluster each knows one server only, the primary. Every failover
/// takes a new one, so nothing can stay behind on a demoted server, whatever the ACL hides and wherever a host name leads now.
/// </summary>
internal sealed partial class PrimaryFinder(ConfigurationOptions configuration, string prefix, ILogger<PrimaryFinder> logger)
{
    /// <summary>A connection that has only hiccuped is back by then.</summary>
    private static readonly TimeSpan TimeToGiveUp = TimeSpan.FromSeconds(2);

    private readonly Poll<ConnectionMultiplexer?> attempts = new();
    private Sentinels? sentinels;
    private EndPoint[] listed = [];
    private EndPoint? primary;
    private bool isDemoted;
    private long answeredAt = Stopwatch.GetTimestamp();

    /// <summary>The first multiplexer. If no primary can be found, it is one that knows the listed servers.</summary>
    public IConnectionMultiplexer Connect()
    {
        var first = configuration.ServiceName is null ? ConnectionMultiplexer.Connect(configuration) : ConnectionMultiplexer.SentinelConnect(configuration);
        sentinels = configuration.ServiceName is { } service ? new(first, service, logger) : null;
        listed = first.GetEndPoints(configuredOnly: true);
        primary = sentinels is null && listed is [var only] ? only : null;

        // Services are made synchronously.
        var found = Task.Run(() => FindAsync(first, ServerRole.Primary, TimeSpan.FromMilliseconds(configuration.ConnectTimeout))).GetAwaiter().GetResult();
        if (found is not null)
        {
            Retire(first);
        }

        return found ?? first;
    }

    /// <summary>Returns a multiplexer that should take the present one's place, if there is one.</summary>
    /// <param name="present">The multiplexer in use.</param>
    /// <param name="role">What its server last said.</param>
    /// <param name="patience">How long to wait for a server. One that takes longer is heard the next time.</param>
    public async Task<IConnectionMultiplexer?> FindAsync(IConnectionMultiplexer present, ServerRole role, TimeSpan patience)
    {
        // The connection for commands may reconnect and reach the new primary, while that for subscriptions stays on the old.
        isDemoted |= role == ServerRole.Replica;
        role = isDemoted ? ServerRole.Replica : role;
        answeredAt = role == ServerRole.Primary ? Stopwatch.GetTimestamp() : answeredAt;
        var candidates = sentinels is null ? ListedCandidates(present, role) : await sentinels.AskAsync(patience) is { } named ? [named] : [];

        // A lost connection comes back by itself. One that stands may lead to where a host name no longer does.
        candidates = [.. candidates.Where(server => !server.Equals(primary) || role is ServerRole.Replica or ServerRole.Silent)];
        var connected = await attempts.TakeAsync(candidates, ConnectIfPrimaryAsync, patience);
        var chosen = await ChooseAsync([.. candidates.Select(connected.GetValueOrDefault).OfType<ConnectionMultiplexer>()]);
        foreach (var unused in connected.Values.Where(multiplexer => multiplexer != chosen))
        {
            Retire(unused);
        }

        primary = chosen?.GetEndPoints()[0] ?? primary;
        isDemoted &= chosen is null;
        return chosen;
    }

    /// <summary>Returns a new multiplexer for a cluster that has failed over, unless that can't reach every shard.</summary>
    public async Task<IConnectionMultiplexer?> ConnectToClusterAsync(RedisLayout layout)
    {
        // The listed servers may be the ones that failed.
        var multiplexer = await TryConnectAsync(listed.Union(layout.Primaries));
        if (multiplexer is not null && layout.Primaries.IsSubsetOf(multiplexer.GetServers().Where(server => server.IsConnected).Select(server => server.EndPoint)))
        {
            return multiplexer;
        }

        Retire(multiplexer);
        return null;
    }

    /// <summary>Closes a multiplexer without waiting for its server, which fails the commands that still do.</summary>
    public void Retire(IConnectionMultiplexer? multiplexer)
    {
        if (multiplexer is not null && multiplexer != sentinels?.Multiplexer)
        {
            multiplexer.Close(allowCommandsToComplete: false);
            multiplexer.Dispose();
        }
    }

    /// <summary>Call it after the last <see cref="FindAsync"/>.</summary>
    public async Task CloseAsync()
    {
        await (sentinels?.Multiplexer.DisposeAsync() ?? default);
        Array.ForEach(await attempts.FinishAsync(), Retire);
    }

    [LoggerMessage(LogLevel.Warning, "Several Redis servers say that they are the primary: {Servers}. Nodes that use different ones don't hear each other. Make all but {Chosen} its replicas.")]
    private static partial void LogSeveral(ILogger logger, string servers, string chosen);

    private static string NameOf(ConnectionMultiplexer multiplexer) => EndPointCollection.ToString(multiplexer.GetEndPoints()[0]);

    private EndPoint[] ListedCandidates(IConnectionMultiplexer present, ServerRole role)
    {
        var servers = present.GetServers();
        return servers.Any(server => server.ServerType == ServerType.Cluster) ? []
            : primary is null ? [.. servers.Where(server => server.IsConnected).Select(server => server.EndPoint)]
            : role == ServerRole.Replica || (role != ServerRole.Primary && Stopwatch.GetElapsedTime(answeredAt) > TimeToGiveUp) ? listed
            : [];
    }

    private async Task<ConnectionMultiplexer?> ConnectIfPrimaryAsync(EndPoint server)
    {
        var multiplexer = await TryConnectAsync([server]);
        if (multiplexer is not null && await multiplexer.GetServers()[0].AskRoleAsync() == ServerRole.Primary)
        {
            return multiplexer;
        }

        Retire(multiplexer);
        return null;
    }

    private async Task<ConnectionMultiplexer?> TryConnectAsync(IEnumerable<EndPoint> servers)
    {
        var options = configuration.Clone();
        (options.ServiceName, options.AbortOnConnectFail) = (null, false);

        // By default these follow from the listed servers.
        (options.Ssl, options.SslHost) = (configuration.Ssl, configuration.Ssl ? configuration.SslHost : null);
        options.EndPoints.Clear();
        foreach (var server in servers)
        {
            options.EndPoints.Add(server);
        }

        try
        {
            return await ConnectionMultiplexer.ConnectAsync(options);
        }
        catch (Exception)
        {
            // The outage has been logged for the multiplexer in use.
            return null;
        }
    }

    /// <summary>An old primary may come back as one. The app's other nodes are then still on its successor.</summary>
    private async Task<ConnectionMultiplexer?> ChooseAsync(ConnectionMultiplexer[] primaries)
    {
        if (primaries.Length < 2)
        {
            return primaries.FirstOrDefault();
        }

        var channel = RedisChannel.Literal(RedisConnection.ChannelName(prefix, RedisBackplane.EveryTopic, configuration.DefaultDatabase ?? 0));
        var nodes = await Task.WhenAll(primaries.Select(async multiplexer =>
        {
            var counting = multiplexer.GetServers()[0].SubscriptionSubscriberCountAsync(channel);
            await ((Task)counting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return counting.IsCompletedSuccessfully ? await counting : 0;
        }));
        var chosen = primaries[Array.IndexOf(nodes, nodes.Max())];
        LogSeveral(logger, string.Join(", ", primaries.Select(NameOf)), NameOf(chosen));
        return chosen;
    }
}
