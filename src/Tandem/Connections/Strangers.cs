using System.Collections.Concurrent;
using Tandem.Bounds;

namespace Tandem.Connections;

/// <summary>The links that have no connection yet. Each has the heartbeat timeout to say hello in, and counts as incoming until then.</summary>
internal sealed class Strangers(ConnectionServices services)
{
    private readonly ConcurrentDictionary<Link, Transfer> links = new();
    private int count;
    private int isClosed;

    /// <summary>Returns false if the link is one too many, and must be refused.</summary>
    public bool TryAdd(Link link)
    {
        var room = links[link] = new(services.Budgets.Incoming, "a transport that had not said hello", () => link.Abort());
        var isWithinCount = Interlocked.Increment(ref count) <= services.Limits.MaxConnections;

        // Read after adding, so that either this or the closing sees the other. Nothing waits for a client's answer by then.
        if (Volatile.Read(ref isClosed) == 1)
        {
            link.Abort();
            return true;
        }

        return room.TryHold(Footprint.Bare + link.Caller.Weight) && isWithinCount;
    }

    public void Remove(Link link)
    {
        if (links.TryRemove(link, out var room))
        {
            Interlocked.Decrement(ref count);
            room.Dispose();
        }
    }

    public void DropSilent(long now)
    {
        foreach (var (link, _) in links)
        {
            if (services.Time.GetElapsedTime(link.ProgressedAt, now) >= services.Options.HeartbeatTimeout)
            {
                link.Abort();
            }
        }
    }

    /// <summary>Drops those that are here, and any that come. A client can see its socket open before the server has got here with it.</summary>
    public void Close()
    {
        Interlocked.Exchange(ref isClosed, 1);
        foreach (var (link, _) in links)
        {
            link.Abort();
        }
    }
}
