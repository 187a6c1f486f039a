using System.Runtime.InteropServices;

namespace Tandem.Bounds;

/// <summary>
/// A budget that many connections share. When one needs more than is left, others give way in the order of their
/// <see cref="Standing"/>, and among equals those that have held the most for the longest.
/// </summary>
/// <param name="budget">Its bound.</param>
/// <param name="time">The clock of its occupants' timestamps.</param>
/// <param name="heap">If given, the room also counts as full whenever the heap is.</param>
internal sealed class Room(Budget budget, TimeProvider time, HeapWatch? heap = null)
{
    /// <summary>Looking for room takes a pass over all occupants, which a flood of refusals must not repeat for each.</summary>
    private static readonly TimeSpan BetweenVainSearches = TimeSpan.FromMilliseconds(100);

    /// <summary>A message on its way is in a buffer, perhaps in parts, and in a queue. Those don't evict one another.</summary>
    private const int StagesOfMessage = 3;

    private const int LargeSpare = 256 * 1024;

    private readonly Lock gate = new();
    private readonly Dictionary<IOccupant, Place> places = [];
    private (long At, long Bytes, Standing Standing)? vainSearch;
    private long sweptAt;

    public Budget Budget => budget;

    public TimeProvider Time => time;

    /// <summary>Counts what an occupant holds now, whether or not that fits.</summary>
    public void Update(IOccupant occupant)
    {
        lock (gate)
        {
            var bytes = occupant.Bytes;
            if (bytes == 0)
            {
                Remove(occupant);
                return;
            }

            ref var place = ref CollectionsMarshal.GetValueRefOrAddDefault(places, occupant, out _);
            var counted = bytes > place.Bytes ? place.Counted + bytes - place.Bytes : Math.Min(place.Counted, bytes);
            budget.Take(counted - place.Counted);
            place = new(bytes, counted);
        }
    }

    /// <summary>
    /// Counts what an occupant holds now, and evicts others if it must. Call it outside any lock of a connection.
    /// Returns false if there is still too little room. The occupant then stays counted until it has let go, and says so.
    /// </summary>
    public bool TryGrow(IOccupant occupant)
    {
        Update(occupant);
        if (heap?.IsTight == true)
        {
            DropLargeSpares(occupant);
        }

        var isHeapFull = heap?.IsFull == true;
        if (!budget.IsExceeded && !isHeapFull)
        {
            return true;
        }

        List<IOccupant> evicted = [];
        bool fits;
        lock (gate)
        {
            fits = TryMakeRoom(occupant, isHeapFull ? Math.Min(budget.Limit, budget.Used - occupant.Bytes) : budget.Limit, evicted);
        }

        evicted.ForEach(Evict);
        return fits;
    }

    private static bool GivesWay(Rank other, Rank asker) => other.Standing == Standing.Spare
        ? asker.Standing != Standing.Spare || other.Score >= asker.Score
        : other.Standing < asker.Standing || (other.Standing == Standing.Outsized && asker.Standing == Standing.Spare);

    private void Evict(IOccupant occupant)
    {
        budget.Report.Dropped(occupant.Description);
        occupant.Evict();
    }

    /// <summary>Handling a long message takes several times its length for a moment. What nobody uses must not stand in the way of that.</summary>
    private void DropLargeSpares(IOccupant asker)
    {
        List<IOccupant> spares;
        lock (gate)
        {
            if (time.GetElapsedTime(sweptAt) < BetweenVainSearches)
            {
                return;
            }

            sweptAt = time.GetTimestamp();
            spares = [.. places.Where(place => place.Value.Bytes > LargeSpare).Select(place => place.Key)
                .Where(other => other != asker && other.Standing == Standing.Spare && time.GetElapsedTime(other.Since) > BetweenVainSearches)];
            spares.ForEach(Remove);
        }

        spares.ForEach(Evict);
    }

    private bool TryMakeRoom(IOccupant asker, long limit, List<IOccupant> evicted)
    {
        var now = time.GetTimestamp();
        var own = RankOf(asker, now);
        if (vainSearch is var (at, bytes, standing) && time.GetElapsedTime(at, now) < BetweenVainSearches && own.Bytes >= bytes && own.Standing == standing)
        {
            return false;
        }

        var ranks = places.Keys.Select(occupant => RankOf(occupant, now))
            .OrderBy(rank => rank.Standing).ThenByDescending(rank => rank.Score).ThenByDescending(rank => rank.Bytes).ToList();
        CountSharedOnce(ranks);
        var kin = places.Keys.Where(other => asker.Owner is { } owner && other.Owner == owner).ToList();
        kin = kin.Count is > 0 and <= StagesOfMessage ? kin : [asker];
        foreach (var rank in ranks.Where(rank => !kin.Contains(rank.Occupant) && GivesWay(rank, own)))
        {
            // A little more than is needed, of what is plainly stale, so that the next to ask finds room without a search.
            var isStale = rank.Standing == Standing.Spare && rank.Score > own.Score;
            if (budget.Used <= (isStale ? limit - (limit / 16) : limit))
            {
                break;
            }

            Remove(rank.Occupant);
            evicted.Add(rank.Occupant);
        }

        // A message that the other limits allow must pass, also where it is larger than this whole room.
        var fits = budget.Used <= limit || (places.Count <= kin.Count && heap is null && own.Standing != Standing.Outsized);
        vainSearch = fits ? null : (now, own.Bytes, own.Standing);
        return fits;
    }

    /// <summary>A broadcast is one array in many queues. It is counted for the last of them to go, since no earlier one frees it.</summary>
    private void CountSharedOnce(List<Rank> ranks)
    {
        HashSet<byte[]> counted = [];
        for (var index = ranks.Count - 1; index >= 0; index--)
        {
            ref var place = ref CollectionsMarshal.GetValueRefOrNullRef(places, ranks[index].Occupant);
            var own = Math.Max(0, place.Bytes - ranks[index].Occupant.BytesAmong(counted));
            budget.Take(own - place.Counted);
            place = place with { Counted = own };
        }
    }

    private Rank RankOf(IOccupant occupant, long now)
    {
        var (bytes, standing) = (occupant.Bytes, occupant.Standing);
        return new(occupant, standing, bytes, standing == Standing.Outsized ? bytes : bytes * time.GetElapsedTime(occupant.Since, now).TotalSeconds);
    }

    private void Remove(IOccupant occupant)
    {
        if (places.Remove(occupant, out var place))
        {
            budget.Release(place.Counted);
        }
    }

    private readonly record struct Place(long Bytes, long Counted);

    private readonly record struct Rank(IOccupant Occupant, Standing Standing, long Bytes, double Score);
}
