using Tandem.Bounds;
using Tandem.History;
using Tandem.Tests.Storage;

namespace Tandem.Tests.History;

/// <summary>What the stores must do that hold history in this process. Here their room is 600,000 bytes.</summary>
public abstract class LocalHistoryStoreContract : HistoryStoreContract, IDisposable
{
    private protected static readonly Retention Many = new(500);

    private readonly List<IDisposable> stores = [];
    private readonly Lazy<IHistoryStore> first;

    protected LocalHistoryStoreContract()
    {
        Parts.Limits.MemoryBytes = 600_000 / Holder.History.Percent * 100;
        first = new(() => Open(TimeProvider.System));
    }

    private protected StoreParts Parts { get; } = new();

    private protected FollowedTopics Followed { get; } = new();

    private protected override IHistoryStore Store => first.Value;

    public void Dispose()
    {
        GC.SuppressFinalize(this);
        stores.ForEach(store => store.Dispose());
        Parts.Dispose();
    }

    [Fact]
    public async Task An_idle_topic_is_forgotten_and_returns_with_another_epoch()
    {
        var (store, hour) = (Open(Parts.Clock), new Retention(10, TimeSpan.FromHours(1)));
        var before = await store.AppendAsync("room", [1], hour, default);

        Parts.Clock.Advance(TimeSpan.FromHours(2));

        var after = await store.AppendAsync("room", [2], hour, default);
        Assert.NotEqual(before.Epoch, after.Epoch);
        Assert.Equal(1, after.Offset);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(60, false)]
    [InlineData(60, true)]
    public async Task A_flood_of_large_messages_drops_its_own_and_leaves_ordinary_histories_whole(int topics, bool isFollowed)
    {
        Followed.Add("busy");
        await Store.AppendAsync("busy", new byte[2000], Many, default);
        await Store.AppendAsync("quiet", new byte[2000], Many, default);
        string[] flooded = [.. Enumerable.Range(0, topics).Select(index => $"flood {index}")];
        Array.ForEach(isFollowed ? flooded : [], Followed.Add);

        for (var index = 0; index < 60; index++)
        {
            await Store.AppendAsync(flooded[index % topics], new byte[50_000], Many, default);
        }

        Assert.Single(await MessagesAsync(Store, "busy"));
        Assert.Single(await MessagesAsync(Store, "quiet"));
        Assert.InRange((await Task.WhenAll(flooded.Select(topic => MessagesAsync(Store, topic)))).Sum(messages => messages.Length), 5, 11);
        Assert.Contains("The limit 'history' was reached", Assert.Single(Parts.Logs.Problems).Message);
    }

    [Fact]
    public async Task Names_that_were_only_read_go_first_and_a_followed_topic_keeps_its_epoch()
    {
        Followed.Add("joined");
        var joined = await Store.ReadAsync("joined", HistoryRange.Latest(0), Many, default);
        var earliest = await Store.ReadAsync("name 0", HistoryRange.Latest(0), Many, default);
        await Store.AppendAsync("quiet", new byte[200_000], Many, default);

        for (var index = 1; index < 5000; index++)
        {
            await Store.ReadAsync($"name {index}", HistoryRange.Latest(0), Many, default);
        }

        Assert.Single(await MessagesAsync(Store, "quiet"));
        Assert.Equal(joined.Head, (await Store.ReadAsync("joined", HistoryRange.Latest(0), Many, default)).Head);
        Assert.NotEqual(earliest.Head, (await Store.ReadAsync("name 0", HistoryRange.Latest(0), Many, default)).Head);
    }

    private protected static async Task<StoredMessage[]> MessagesAsync(IHistoryStore store, string topic, Retention? retention = null) =>
        [.. (await store.ReadAsync(topic, HistoryRange.Latest(500), retention ?? Many, default)).Messages];

    private protected abstract IHistoryStore Create(TimeProvider time);

    private protected IHistoryStore Open(TimeProvider time)
    {
        var store = Create(time);
        stores.Add((IDisposable)store);
        return store;
    }
}
