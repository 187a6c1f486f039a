using System.Text.Json;
using Tandem.Bounds;
using Tandem.Connections;

namespace Tandem.Views;

/// <summary>Rendered views that wait for their pages to connect, within bounds of time, count and bytes.</summary>
internal sealed class ParkedPages : IJoinFactory, IDisposable
{
    private const int MostOnTightHeap = 16;

    private readonly Lock gate = new();
    private readonly LinkedList<Parked> oldestFirst = [];
    private readonly Dictionary<string, LinkedListNode<Parked>> byId = [];
    private readonly ViewServices services;
    private readonly Budget budget;
    private readonly ITimer sweeper;

    public ParkedPages(ViewServices services)
    {
        this.services = services;
        budget = services.Core.Budgets.Of(Holder.ParkedViews);
        var period = TimeSpan.FromMilliseconds(Math.Clamp(services.Core.Options.ParkTimeout.TotalMilliseconds / 4, 10, 1000));
        sweeper = services.Core.StartTimer(_ => EndWhile(IsExpired), null, period, period);
    }

    public string Kind => "view";

    public int Count => oldestFirst.Count;

    public void Park(string id, PageJoin join)
    {
        var core = services.Core;
        var bytes = join.WeightWith(join.Updates.Tree) + join.Page.Caller.Weight;
        lock (gate)
        {
            byId.Add(id, oldestFirst.AddLast(new Parked(id, join, core.Time.GetTimestamp(), bytes)));
            budget.Take(bytes);
        }

        // What a view holds without showing it has no known weight, so a tight heap bounds these too.
        var most = Count > MostOnTightHeap && core.Budgets.Heap.IsTight ? Math.Min(core.Limits.MaxParkedViews, MostOnTightHeap) : core.Limits.MaxParkedViews;
        for (var dropped = EndWhile(_ => Count > most || budget.IsExceeded); dropped > 0; dropped--)
        {
            budget.Report.Dropped("the oldest view whose page had not connected, which will mount anew if it does");
        }
    }

    /// <summary>Hands over the parked view that the payload names, or else a join that will mount it anew.</summary>
    public Join Create(Connection connection, JsonElement payload)
    {
        lock (gate)
        {
            if (PageEvents.TextOf(payload, "id") is { } id && byId.TryGetValue(id, out var node)
                && node.Value.Join is { IsStopping: false } join && join.Page.Caller.SessionId == connection.Caller.SessionId)
            {
                Remove(node);
                return join;
            }
        }

        return new PageJoin(services, connection.Caller);
    }

    public void Dispose()
    {
        sweeper.Dispose();
        EndWhile(static _ => true);
    }

    private bool IsExpired(Parked parked) => services.Core.Time.GetElapsedTime(parked.Since) >= services.Core.Options.ParkTimeout;

    /// <summary>Ends views from the oldest on, and returns how many.</summary>
    private int EndWhile(Func<Parked, bool> mustEnd)
    {
        var ended = 0;
        lock (gate)
        {
            for (; oldestFirst.First is { } oldest && mustEnd(oldest.Value); ended++)
            {
                Remove(oldest);
                oldest.Value.Join.Stop(JoinEnd.Disconnected);
            }
        }

        return ended;
    }

    private void Remove(LinkedListNode<Parked> node)
    {
        byId.Remove(node.Value.Id);
        oldestFirst.Remove(node);
        budget.Release(node.Value.Bytes);
    }

    private sealed record Parked(string Id, PageJoin Join, long Since, long Bytes);
}
