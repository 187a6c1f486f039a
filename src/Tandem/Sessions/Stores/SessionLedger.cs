using Tandem.Bounds;
using Tandem.Storage;

namespace Tandem.Sessions;

/// <summary>Counts what a store's sessions take, and picks those that go at its bound. Safe from any thread.</summary>
/// <param name="budget">The store's room.</param>
/// <param name="usage">Knows which sessions are needed.</param>
/// <param name="nameOf">What the store calls the session with an id.</param>
internal sealed class SessionLedger(Budget budget, SessionUsage usage, Func<string, string> nameOf)
{
    private readonly Dictionary<string, Entry> entries = [];
    private long clock;

    public bool IsExceeded => budget.IsExceeded;

    /// <summary>Counts a session that is about to be written, at the size that it will then have.</summary>
    /// <exception cref="LiveException">That is more than one session may take.</exception>
    public void Write(string id, long bytes)
    {
        if (bytes > budget.Limit / 4)
        {
            budget.Report.Refused("a value that would give one session over a quarter of the room");
            throw new LiveException("There is no room for this in your session.");
        }

        var (name, isNew) = (nameOf(id), usage.IsNew(id));
        lock (entries)
        {
            Put(name, new(bytes, ++clock, isNew && (!entries.TryGetValue(name, out var known) || known.IsUnused)));
        }
    }

    /// <summary>Notes a session's size without counting that as use. One that is unknown was left by an earlier process.</summary>
    /// <param name="name">Its name in the store.</param>
    /// <param name="bytes">What it takes.</param>
    /// <param name="age">For an unknown one, any number that is greater the longer it has gone unused.</param>
    public void Measure(string name, long bytes, long age = 0)
    {
        lock (entries)
        {
            Put(name, entries.TryGetValue(name, out var known) ? known with { Bytes = bytes } : new(bytes, -age, IsUnused: false));
        }
    }

    /// <summary>Notes that a session was used, and perhaps given a new id.</summary>
    public void Renew(string id, string newId)
    {
        var (name, newName, isNew) = (nameOf(id), nameOf(newId), usage.IsNew(id));
        lock (entries)
        {
            if (entries.Remove(name, out var known))
            {
                entries[newName] = new(known.Bytes, ++clock, known.IsUnused && isNew);
            }
        }
    }

    public void Remove(string name)
    {
        lock (entries)
        {
            budget.Release(entries.Remove(name, out var known) ? known.Bytes : 0);
        }
    }

    /// <summary>The names of the sessions to drop so that the rest fit the budget. They have been reported.</summary>
    public List<string> Evict() => Evict(entry => entry.Bytes, budget.Limit, budget.Report);

    /// <summary>The same for a limit on their number.</summary>
    public List<string> EvictBeyond(int count, LimitReport report) => Evict(_ => 1, count, report);

    private List<string> Evict(Func<Entry, long> sizeOf, long limit, LimitReport report)
    {
        var connected = usage.Connected.Select(nameOf).ToHashSet();
        List<Evictable<string>> all;
        lock (entries)
        {
            all = [.. entries.Select(pair => new Evictable<string>(
                pair.Key, sizeOf(pair.Value), pair.Value.UsedAt, connected.Contains(pair.Key) ? Usage.Active : pair.Value.IsUnused ? Usage.Never : Usage.Idle))];
        }

        var (victims, excess) = (new List<string>(), all.Sum(session => session.Size) - Eviction.TargetOf(limit));
        foreach (var victim in Eviction.Order(all, limit).TakeWhile(_ => excess > 0))
        {
            excess -= victim.Size;
            victims.Add(victim.Item);
            report.Dropped(victim.Usage switch
            {
                Usage.Never => "a session whose browser never came back",
                Usage.Idle => "an idle session",
                _ => "the values of a session that is in use",
            });
        }

        return victims;
    }

    private void Put(string name, Entry entry)
    {
        budget.Take(entry.Bytes - entries.GetValueOrDefault(name).Bytes);
        entries[name] = entry;
    }

    private readonly record struct Entry(long Bytes, long UsedAt, bool IsUnused);
}
