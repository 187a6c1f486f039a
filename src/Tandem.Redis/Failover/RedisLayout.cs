using System.Net;

namespace Tandem.Redis;

/// <summary>What the servers of one multiplexer last said of themselves.</summary>
/// <param name="Roles">Empty until they have been asked.</param>
/// <param name="Cluster">Which server has which slots, if they are a cluster.</param>
internal sealed record RedisLayout(IReadOnlyDictionary<EndPoint, ServerRole> Roles, ClusterConfiguration? Cluster)
{
    public static RedisLayout Unknown { get; } = new(new Dictionary<EndPoint, ServerRole>(), null);

    /// <summary>The most useful role that any server has.</summary>
    public ServerRole Best { get; } = Roles.Count > 0 ? Roles.Values.Min() : ServerRole.Primary;

    /// <summary>Where writes belong. In a cluster, some of them may be away.</summary>
    public HashSet<EndPoint> Primaries { get; } = Cluster is null
        ? [.. Roles.Keys.Where(server => Roles[server] == ServerRole.Primary)]
        : [.. Cluster.Nodes.Where(node => node is { Slots.Count: > 0, IsReplica: false }).Select(node => node.EndPoint).OfType<EndPoint>()];

    private bool HasSilent { get; } = Roles.Values.Contains(ServerRole.Silent);

    /// <summary>A command would wait in vain, or be published where nobody listens. A lost connection needs no such guard, and may be back by now.</summary>
    public bool IsUseless => Best is ServerRole.Silent or ServerRole.Replica or ServerRole.Sentinel;

    public bool AllPrimariesAnswer => Primaries.Count > 0 && Primaries.All(server => RoleOf(server) == ServerRole.Primary);

    public ServerRole RoleOf(EndPoint? server) => server is null ? ServerRole.Away : Roles.GetValueOrDefault(server, ServerRole.Away);

    /// <summary>Whether the shard that holds a key hangs.</summary>
    public bool IsSilentAt(RedisKey key) => HasSilent && Cluster is not null && !key.Equals(default) && RoleOf(Cluster.GetBySlot(key)?.EndPoint) == ServerRole.Silent;

    /// <summary>Whether a server is a replica now, or hangs while another has taken its place.</summary>
    public bool IsDemoted(EndPoint server) => RoleOf(server) switch
    {
        ServerRole.Replica => true,
        ServerRole.Late or ServerRole.Silent => Primaries.Count > 0 && !Primaries.Contains(server),
        _ => false,
    };
}
