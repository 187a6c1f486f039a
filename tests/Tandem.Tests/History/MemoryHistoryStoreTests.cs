using Tandem.History;

namespace Tandem.Tests.History;

public sealed class MemoryHistoryStoreTests : LocalHistoryStoreContract
{
    private protected override IHistoryStore Create(TimeProvider time) => new MemoryHistoryStore(Parts.NewBudgets(), Followed, time);
}
