using Tandem.Storage;

namespace Tandem.Tests.Storage;

public sealed class EvictionTests
{
    [Fact]
    public void What_was_never_used_goes_before_what_is_idle_and_that_before_what_is_in_use() => Assert.Equal(
        ["never", "old", "recent", "large", "small"],
        Order(new("small", 300, 1, Usage.Active), new("large", 400, 2, Usage.Active), new("recent", 300, 4, Usage.Idle), new("old", 300, 3, Usage.Idle), new("never", 300, 5, Usage.Never)));

    [Fact]
    public void Something_large_goes_before_small_things_that_are_idle_or_new_but_something_small_in_use_does_not() => Assert.Equal(
        ["idle flood", "busy flood", "new", "idle", "busy"],
        Order(new("idle", 5, 1, Usage.Idle), new("new", 5, 2, Usage.Never), new("busy", 6, 3, Usage.Active), new("busy flood", 400, 4, Usage.Active), new("idle flood", 400, 5, Usage.Idle)));

    private static IEnumerable<string> Order(params Evictable<string>[] candidates) => Eviction.Order(candidates, limit: 1000).Select(victim => victim.Item);
}
