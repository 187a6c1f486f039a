using Tandem.Bounds;

namespace Tandem.Sync;

/// <summary>The room that all shared objects of a node have together.</summary>
internal sealed class ObjectBounds(Budgets budgets, ISyncStore store)
{
    public Budget Heap { get; } = budgets.Of(Holder.SharedObjects);

    public Budget Pending { get; } = budgets.Of(Holder.PendingChanges);

    public LimitReport Count { get; } = budgets.ReportOf("shared-object-count", "It is the MaxObjects of a MapSynced.");

    public LimitReport Disk { get; } = budgets.ReportOf("shared-object-files", "It is Limits.MaxObjectFileBytes.");

    /// <summary>What large objects may fill. The rest is for small ones, so that a few objects can't shut out all others.</summary>
    public long LargeShare => Heap.Limit / 4 * 3;

    public bool IsDiskFull => store is LocalSyncStore { IsFull: true };

    public bool IsLarge(long heapBytes) => heapBytes > Heap.Limit / 64;
}

/// <summary>An object can't be made, since the files of shared objects are at their bound.</summary>
internal sealed class DiskFullException() : IOException("The files of shared objects have reached Limits.MaxObjectFileBytes, so no further object can be made.");
