using System.Diagnostics;
using System.Net;

namespace Tandem.Redis;

/// <summary>
/// Asks a multiplexer's servers for their roles, and corrects the multiplexer. By itself it looks once a minute, and
/// until then sends writes to a server that has been demoted and refuses them for the one that has been promoted.
/// </summary>
/// <param name="multiplexer">The one in use.</param>
/// <param name="primaries">For a multiplexer that was made just after a cluster failed over, the primaries that it should have found.</param>
internal sealed class RoleSurvey(IConnectionMultiplexer multiplexer, HashSet<EndPoint>? primaries = null)
{
    /// <summary>How long one slow server may hold up a look at the others.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan ConfigureInterval = TimeSpan.FromSeconds(2);

    private readonly Poll<ServerRole> poll = new();
    private readonly HashSet<(EndPoint, ServerRole)> reconnected = [];
    private HashSet<ClusterConfiguration> slotMaps = [];
    private Task<bool> configuring = Task.FromResult(true);
    private long configuredAt = Stopwatch.GetTimestamp();
    private bool owesConfiguring = primaries is not null;

    /// <summary>The last primaries that all answered.</summary>
    private HashSet<EndPoint>? settled = primaries;

    public IConnectionMultiplexer Multiplexer => multiplexer;

    public RedisLayout Layout { get; private set; } = RedisLayout.Unknown;

    /// <summary>Renews <see cref="Layout"/>. Returns true once after each failover, when the multiplexer has followed it.</summary>
    public async Task<bool> TakeAsync()
    {
        var servers = multiplexer.GetServers().DistinctBy(server => server.EndPoint).ToDictionary(server => server.EndPoint);
        var answers = await poll.TakeAsync(servers.Keys, server => servers[server].AskRoleAsync(), Patience);
        var roles = servers.Keys.ToDictionary(
            server => server, server => answers.GetValueOrDefault(server, Layout.RoleOf(server) == ServerRole.Silent ? ServerRole.Silent : ServerRole.Late));
        Correct(servers, roles);
        Layout = LayoutOf(servers, roles);

        var hasMoved = Layout.AllPrimariesAnswer && settled?.SetEquals(Layout.Primaries) == false;
        settled = Layout.AllPrimariesAnswer ? Layout.Primaries : settled;

        // A multiplexer that saw two primaries for a moment shuns one. In a cluster, it may have its slots from a server that was behind.
        await ConfigureAsync(isNeeded: hasMoved || Layout is { Cluster: not null, AllPrimariesAnswer: false });
        return hasMoved;
    }

    private static bool IsMisjudged(IServer server, ServerRole role) => (role, server.ClusterConfiguration?[server.EndPoint]) switch
    {
        (ServerRole.Primary, var node) => server.IsReplica || node?.IsReplica == true,

        // A cluster is routed by its slots, which the multiplexer knows even where the ACL hides the roles.
        (ServerRole.Replica, var node) => !(node?.IsReplica ?? server.IsReplica),
        _ => false,
    };

    /// <summary>
    /// A multiplexer reads a server's role and slots as it connects. Nothing else that is public has it do so for a server that it
    /// found by itself. Until then a promoted server is of no more use than a replica.
    /// </summary>
    private void Correct(Dictionary<EndPoint, IServer> servers, Dictionary<EndPoint, ServerRole> roles)
    {
        (EndPoint Server, ServerRole Role)[] misjudged = [.. roles.Where(entry => IsMisjudged(servers[entry.Key], entry.Value)).Select(entry => (entry.Key, entry.Value))];
        reconnected.IntersectWith(misjudged);
        foreach (var (server, role) in misjudged)
        {
            roles[server] = ServerRole.Replica;
            if (reconnected.Add((server, role)))
            {
                _ = servers[server].ExecuteAsync("QUIT", [], CommandFlags.FireAndForget);
            }
        }
    }

    /// <summary>Each server of a cluster gave its map of the slots at another time. The best one fits the roles, and is new.</summary>
    private RedisLayout LayoutOf(Dictionary<EndPoint, IServer> servers, Dictionary<EndPoint, ServerRole> roles)
    {
        var before = slotMaps;
        slotMaps = [.. servers.Values.Select(server => server.ClusterConfiguration).OfType<ClusterConfiguration>()];
        var layouts = slotMaps.Except(before).Append(Layout.Cluster).Concat(slotMaps).OfType<ClusterConfiguration>().Select(map => new RedisLayout(roles, map));
        return layouts.FirstOrDefault(layout => layout.AllPrimariesAnswer) ?? layouts.FirstOrDefault() ?? new(roles, null);
    }

    /// <summary>It waits long for a server that is away, and declines while the multiplexer is at it already.</summary>
    private async Task ConfigureAsync(bool isNeeded)
    {
        owesConfiguring |= isNeeded;
        if (configuring.IsCompleted && Stopwatch.GetElapsedTime(configuredAt) > ConfigureInterval && (owesConfiguring || !configuring.IsCompletedSuccessfully || !await configuring))
        {
            (configuring, configuredAt, owesConfiguring) = (multiplexer.ConfigureAsync(), Stopwatch.GetTimestamp(), false);
        }
    }
}
