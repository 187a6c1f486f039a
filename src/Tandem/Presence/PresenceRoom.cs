using Tandem.Bounds;
using Tandem.Storage;

namespace Tandem.Presence;

/// <summary>The memory that one tab's entry takes on its node.</summary>
/// <param name="budget">The node's room for presence.</param>
/// <param name="untrack">Takes the entry out, from any thread.</param>
internal sealed class PresenceRoom(Budget budget, Action untrack) : IHolding
{
    /// <summary>The objects around an entry in the tracker, the store and the roster.</summary>
    private const int Overhead = 768;

    /// <summary>An entry is held as it was set, as it is stored, decoded, and encoded for clients.</summary>
    private const int Copies = 5;

    /// <summary>What parsed JSON takes for each name or value, and a decoded object about as much again.</summary>
    private const int TokenBytes = 24;

    private readonly Holdings all = Holdings.Of(budget, parts: 8, "a tab's presence");

    public bool IsIdle => false;

    /// <summary>An entry that lingers after its tab has gone is not counted, so a very large one may not.</summary>
    public bool MayLinger { get; private set; } = true;

    /// <exception cref="LiveException">There is no room for it.</exception>
    public void Take(string key, ReadOnlySpan<byte> meta)
    {
        long tokens = meta.Count((byte)',') + meta.Count((byte)':') + (2L * (meta.Count((byte)'[') + meta.Count((byte)'{')));
        var bytes = Overhead + (Copies * ((long)key.Length + meta.Length)) + (TokenBytes * tokens);
        all.Resize(this, bytes);
        MayLinger = bytes <= budget.Limit / 256;
    }

    public void Release() => all.Remove(this);

    public void Evict() => untrack();
}
