using System.Globalization;
using Tandem.History;

namespace Tandem.Redis.Tests.Stores;

/// <summary>A Redis of 15 MB, a third of which is for histories.</summary>
public sealed class HistoryRoomTests(OneRedis redis) : IClassFixture<OneRedis>
{
    private static readonly Retention Many = new(500);

    [Theory]
    [InlineData(1, 150, 200_000)]
    [InlineData(150, 150, 200_000)]
    [InlineData(4000, 4000, 10)]
    public async Task A_flood_stays_within_the_room_and_leaves_an_ordinary_history_whole(int topics, int messages, int size)
    {
        await redis.RunAsync("FLUSHALL");
        await redis.RunAsync("CONFIG", "SET", "maxmemory", "15mb");
        await using var app = await redis.StartNodeAsync(RedisFixture.NewPrefix());
        var store = app.Get<IHistoryStore>();
        await store.AppendAsync("chat", new byte[2000], Many, default);

        foreach (var batch in Enumerable.Range(0, messages).Chunk(size > 10 ? 1 : 100))
        {
            await Task.WhenAll(batch.Select(index => store.AppendAsync($"flood {index % topics}", new byte[size], Many, default).AsTask()));
            Assert.Single((await store.ReadAsync("chat", HistoryRange.Latest(10), Many, default)).Messages);
        }

        var used = (await redis.RunAsync("INFO", "memory")).Single(line => line.StartsWith("used_memory:", StringComparison.Ordinal));
        Assert.InRange(long.Parse(used.Split(':')[1], CultureInfo.InvariantCulture), 1, 12_000_000);
        Assert.True((await store.ReadAsync("flood 0", HistoryRange.After(0, 1), Many, default)).Messages is [] or [{ Offset: > 1 }]);
        Assert.Contains(app.Logs.Problems, entry => entry.Message.Contains("'redis-history'"));
    }

    [Fact]
    public async Task Messages_that_were_stored_without_a_size_stay_beside_those_with_one()
    {
        await redis.RunAsync("FLUSHALL");
        var prefix = RedisFixture.NewPrefix();
        await using var app = await redis.StartNodeAsync(prefix);
        var (store, key) = (app.Get<IHistoryStore>(), $"{prefix}{{history1:chat}}");
        await store.ReadAsync("chat", HistoryRange.Latest(0), Many, default);
        for (var offset = 1; offset < 5; offset += 2)
        {
            await redis.RunAsync("XADD", $"{key}:log", $"{offset}-0", "at", "0", "message", "old");
            await redis.RunAsync("HSET", key, "head", offset);
            await store.AppendAsync("chat", "new"u8.ToArray(), Many, default);
        }

        var slice = await store.ReadAsync("chat", HistoryRange.Latest(10), Many, default);

        Assert.Equal("onon", string.Concat(slice.Messages.Select(message => (char)message.Bytes[0])));
    }
}
