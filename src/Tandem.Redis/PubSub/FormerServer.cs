using System.Diagnostics;
using System.Net;

namespace Tandem.Redis;

/// <summary>
/// A server that a subscription has left. In a failover the multiplexer subscribes again by itself, and can lose track of
/// having done so on the demoted server, which would then deliver each message a second time. Tandem's own multiplexer is
/// replaced. In the app's, the only way to end such a subscription is to make it again.
/// </summary>
internal sealed class FormerServer(RedisConnection redis, ISubscriber subscriber, EndPoint server)
{
    /// <summary>The multiplexer picks among the replicas in turn, for all subscriptions at once.</summary>
    private const int MostTries = 16;

    /// <summary>How long it may take until a demotion is known, and until the multiplexer has been corrected or replaced.</summary>
    private static readonly TimeSpan TimeToSettle = TimeSpan.FromSeconds(3);

    private readonly long leftAt = Stopwatch.GetTimestamp();
    private long? succeededAt;
    private int tries;
    private bool isCleared;

    public bool IsWatched =>
        !isCleared && subscriber.Multiplexer == redis.Multiplexer && (succeededAt is not { } since || Stopwatch.GetElapsedTime(since) < TimeToSettle);

    public bool NeedsClearing => IsSuspect && !redis.OwnsMultiplexer && subscriber.Multiplexer.GetServer(server) is { IsConnected: true, IsReplica: true };

    private bool IsSuspect => IsWatched && redis.Layout.RoleOf(server) == ServerRole.Replica;

    public void NoteSuccessor() => succeededAt ??= Stopwatch.GetTimestamp();

    /// <summary>Call it while the multiplexer has no subscription to the channel.</summary>
    /// <exception cref="BackplaneException">It is too soon to subscribe elsewhere.</exception>
    public async Task ClearAsync(RedisChannel channel)
    {
        while (NeedsClearing)
        {
            isCleared = ++tries == MostTries;
            await redis.RunAsync(async _ =>
            {
                var again = await subscriber.SubscribeAsync(channel, CommandFlags.DemandReplica);
                var isThere = server.Equals(subscriber.SubscribedEndpoint(channel));
                await again.UnsubscribeAsync();
                return isCleared |= isThere;
            });
        }

        if (IsSuspect && Stopwatch.GetElapsedTime(leftAt) < TimeToSettle)
        {
            throw RedisConnection.Away();
        }
    }
}
