using System.Runtime.CompilerServices;
using Tandem.Bounds;

namespace Tandem.Storage;

/// <summary>Something that holds memory for as long as its client is there.</summary>
internal interface IHolding
{
    bool IsIdle { get; }

    /// <summary>Its room has gone to another. Called from any thread, and perhaps under that one's locks.</summary>
    void Evict();
}

/// <summary>
/// Shares a budget among holdings. When it is full, one that grows pushes out those that are idle or over twice its size, and
/// is refused if there are none. So a few large ones can't keep ordinary ones out, and a flood can't push out its equals.
/// </summary>
internal sealed class Holdings(Budget budget, long most, string what)
{
    private static readonly ConditionalWeakTable<Budget, Holdings> ByBudget = [];

    private readonly Dictionary<IHolding, long> sizes = [];

    /// <summary>The one set of holdings of a budget.</summary>
    /// <param name="budget">The room.</param>
    /// <param name="parts">One holding may take one of so many parts of it.</param>
    /// <param name="what">A holding, as in "a tab's presence".</param>
    public static Holdings Of(Budget budget, int parts, string what) => ByBudget.GetValue(budget, _ => new(budget, budget.Limit / parts, what));

    /// <summary>Counts a holding at a new size.</summary>
    /// <exception cref="LiveException">There is no room. The holding counts as before.</exception>
    public void Resize(IHolding holding, long bytes)
    {
        List<IHolding>? victims;
        lock (sizes)
        {
            var growth = bytes - sizes.GetValueOrDefault(holding);
            victims = bytes > most ? null : ChooseVictims(holding, bytes, excess: budget.Used + growth - budget.Limit);
            if (victims is not null)
            {
                victims.ForEach(Remove);
                budget.Take(growth);
                sizes[holding] = bytes;
            }
        }

        if (victims is null)
        {
            budget.Report.Refused(what);
            throw new LiveException("The server has no room for this right now.");
        }

        foreach (var victim in victims)
        {
            budget.Report.Dropped(what);
            victim.Evict();
        }
    }

    /// <summary>Counts a holding at a smaller size, unless it has been evicted.</summary>
    public void Shrink(IHolding holding, long bytes)
    {
        lock (sizes)
        {
            if (sizes.TryGetValue(holding, out var before))
            {
                budget.Release(before - (sizes[holding] = bytes));
            }
        }
    }

    public void Remove(IHolding holding)
    {
        lock (sizes)
        {
            budget.Release(sizes.Remove(holding, out var bytes) ? bytes : 0);
        }
    }

    /// <summary>Returns null if all that may go would not be enough.</summary>
    private List<IHolding>? ChooseVictims(IHolding grower, long bytes, long excess)
    {
        List<IHolding> victims = [];
        if (excess > 0)
        {
            var others = sizes.Where(other => other.Key != grower && (other.Key.IsIdle || other.Value > 2 * bytes))
                .Select(other => new Evictable<IHolding>(other.Key, other.Value, UsedAt: 0, other.Key.IsIdle ? Usage.Idle : Usage.Active));
            foreach (var victim in Eviction.Order(others, budget.Limit).TakeWhile(_ => excess > 0))
            {
                excess -= victim.Size;
                victims.Add(victim.Item);
            }
        }

        return excess > 0 ? null : victims;
    }
}
