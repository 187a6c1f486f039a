using System.Net;
using System.Net.Sockets;
using Tandem.Bounds;

namespace Tandem.Connections;

/// <summary>Holds each user and each address to its number of connections. At the limit, one of its own that is away makes room.</summary>
internal sealed class ClientQuotas(ConnectionServices services) : IConnectionObserver
{
    private readonly Quota[] quotas =
    [
        .. Quota.If(services, "user", services.Limits.MaxConnectionsPerUser, nameof(LiveLimits.MaxConnectionsPerUser), static caller => caller.UserId),
        .. Quota.If(services, "address", services.Limits.MaxConnectionsPerAddress, nameof(LiveLimits.MaxConnectionsPerAddress), static caller => NetworkOf(caller.Address)),
    ];

    public ValueTask OpenedAsync(Connection connection)
    {
        foreach (var quota in quotas.TakeWhile(_ => connection.Outbox.Closing is null))
        {
            quota.Admit(connection);
        }

        return default;
    }

    public ValueTask ClosedAsync(Connection connection)
    {
        Array.ForEach(quotas, quota => quota.Remove(connection));
        return default;
    }

    /// <summary>One subscriber has a whole /64 of IPv6 addresses.</summary>
    internal static string? NetworkOf(IPAddress? address) =>
        address is null ? null
        : address.IsIPv4MappedToIPv6 ? address.MapToIPv4().ToString()
        : address.AddressFamily == AddressFamily.InterNetworkV6 ? Convert.ToHexString(address.GetAddressBytes(), 0, 8)
        : address.ToString();

    private sealed class Quota(string kind, int most, LimitReport report, Func<Caller, string?> keyOf)
    {
        private readonly Dictionary<string, HashSet<Connection>> byKey = [];

        /// <summary>A connection's address changes when it resumes from elsewhere. It counts where it began.</summary>
        private readonly Dictionary<Connection, string> keys = [];

        public static Quota[] If(ConnectionServices services, string kind, int? most, string setting, Func<Caller, string?> keyOf) =>
            most is null ? [] : [new(kind, most.Value, services.Budgets.ReportOf($"connections-per-{kind}", $"Limits.{setting} is {most}."), keyOf)];

        public void Admit(Connection connection)
        {
            if (keyOf(connection.Caller) is not { } key || Add(key, connection) is not { } surplus)
            {
                return;
            }

            if (surplus == connection)
            {
                report.Refused("a new connection");
            }
            else
            {
                report.Dropped("a connection that was away");
            }

            surplus.Close(CloseReason.Overloaded with { Message = $"This {kind} has too many connections." });
        }

        public void Remove(Connection connection)
        {
            lock (keys)
            {
                if (keys.Remove(connection, out var key) && byKey[key].Remove(connection) && byKey[key].Count == 0)
                {
                    byKey.Remove(key);
                }
            }
        }

        /// <summary>Returns the connection that must end, if any.</summary>
        private Connection? Add(string key, Connection connection)
        {
            lock (keys)
            {
                var own = byKey.GetValueOrDefault(key) ?? (byKey[key] = []);
                own.Add(connection);
                keys[connection] = key;
                var surplus = own.Count <= most ? null
                    : own.FirstOrDefault(other => other.Outbox.Closing is not null)
                    ?? own.Where(other => other.Transport == LiveTransports.None).MinBy(other => other.Heartbeat.SilentSince)
                    ?? connection;
                if (surplus is not null)
                {
                    Remove(surplus);
                }

                return surplus == connection || surplus?.Outbox.Closing is null ? surplus : null;
            }
        }
    }
}
