namespace Tandem.Redis;

/// <summary>What a server said that it is, or why it didn't.</summary>
internal enum ServerRole
{
    Primary,

    /// <summary>Its answer is overdue, but has not timed out.</summary>
    Late,

    /// <summary>It is connected, and let a question time out.</summary>
    Silent,
    Replica,
    Sentinel,

    /// <summary>It is not connected.</summary>
    Away,
}

internal static class ServerRoles
{
    /// <summary>Asks with <c>HELLO</c>, which no ACL can refuse, unlike <c>INFO</c> and <c>ROLE</c>. Never fails.</summary>
    public static async Task<ServerRole> AskRoleAsync(this IServer server)
    {
        try
        {
            return !server.IsConnected ? ServerRole.Away
                : server.ServerType == ServerType.Sentinel ? ServerRole.Sentinel
                : await IsReplicaAsync(server) ? ServerRole.Replica
                : ServerRole.Primary;
        }
        catch (Exception exception)
        {
            return exception is RedisTimeoutException ? ServerRole.Silent : ServerRole.Away;
        }
    }

    private static async Task<bool> IsReplicaAsync(IServer server)
    {
        try
        {
            return (await server.ExecuteAsync("HELLO")).ToDictionary().TryGetValue("role", out var role) ? (string?)role != "master" : server.IsReplica;
        }
        catch (Exception exception) when (exception is RedisServerException or RedisCommandException)
        {
            // Before Redis 6.2, or where the app's command map leaves it out.
            return server.IsReplica;
        }
    }
}
