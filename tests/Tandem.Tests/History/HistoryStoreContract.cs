using Tandem.History;

namespace Tandem.Tests.History;

/// <summary>What every history store must do. Another test project links this file and derives from it.</summary>
public abstract class HistoryStoreContract
{
    private static readonly Retention Plenty = new(1000);

    private readonly string topic = $"room:{{ü}} {Guid.NewGuid()}";

    private protected abstract IHistoryStore Store { get; }

    [Fact]
    public async Task A_topic_that_is_read_first_keeps_that_epoch_when_it_is_written()
    {
        var empty = await ReadAsync(HistoryRange.Latest(10));

        Assert.Matches("^[A-Za-z0-9_-]+$", empty.Head.Epoch);
        Assert.Equal((0, 1, 0), (empty.Head.Offset, empty.Oldest, empty.Messages.Count));
        Assert.Equal(empty.Head with { Offset = 1 }, await Store.AppendAsync(topic, [1], Plenty, default));
    }

    [Fact]
    public async Task Topics_have_their_own_epochs_and_offsets()
    {
        var first = await Store.AppendAsync(topic, [1], Plenty, default);
        var second = await Store.AppendAsync(topic + "2", [2], Plenty, default);

        Assert.NotEqual(first.Epoch, second.Epoch);
        Assert.Equal(1, second.Offset);
    }

    [Fact]
    public async Task Bytes_come_back_unchanged()
    {
        byte[] bytes = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];
        await Store.AppendAsync(topic, bytes, Plenty, default);

        Assert.Equal(bytes, Assert.Single((await ReadAsync(HistoryRange.After(0, 10))).Messages).Bytes);
    }

    [Fact]
    public async Task Concurrent_appends_get_one_order_without_holes()
    {
        var positions = await Task.WhenAll(Enumerable.Range(0, 200).Select(i => Task.Run(() => Store.AppendAsync(topic, [(byte)i], Plenty, default).AsTask())));

        var messages = (await ReadAsync(HistoryRange.After(0, 1000))).Messages;
        Assert.Equal(Enumerable.Range(1, 200), messages.Select(message => (int)message.Offset));
        Assert.All(messages, message => Assert.Equal(message.Offset, positions[message.Bytes[0]].Offset));
    }

    [Theory]
    [InlineData(0, 3, false, new[] { 6, 7, 8 })]
    [InlineData(7, 2, false, new[] { 8, 9 })]
    [InlineData(8, 9, false, new[] { 9, 10 })]
    [InlineData(10, 9, false, new int[0])]
    [InlineData(long.MaxValue, 9, false, new int[0])]
    [InlineData(long.MaxValue, 2, true, new[] { 9, 10 })]
    [InlineData(long.MaxValue, 0, true, new int[0])]
    [InlineData(9, 2, true, new[] { 7, 8 })]
    [InlineData(8, 9, true, new[] { 6, 7 })]
    [InlineData(6, 9, true, new int[0])]
    [InlineData(0, 9, true, new int[0])]
    public async Task A_read_pages_through_the_last_messages_oldest_first(long offset, int limit, bool backward, int[] expected)
    {
        var five = new Retention(5);
        for (byte i = 1; i <= 10; i++)
        {
            await Store.AppendAsync(topic, [i], five, default);
        }

        var slice = await ReadAsync(new(offset, limit, backward), five);

        Assert.Equal((10, 6), (slice.Head.Offset, slice.Oldest));
        Assert.Equal(expected, slice.Messages.Select(message => (int)message.Offset));
        Assert.Equal(expected, slice.Messages.Select(message => (int)message.Bytes[0]));
    }

    [Theory]
    [InlineData(false, 250, new[] { 1, 2, 3 })]
    [InlineData(true, 200, new[] { 4, 5 })]
    [InlineData(true, 1, new[] { 5 })]
    public async Task A_read_ends_with_the_message_that_brings_it_to_its_bytes(bool backward, int bytes, int[] expected)
    {
        for (var count = 0; count < 5; count++)
        {
            await Store.AppendAsync(topic, new byte[100], Plenty, default);
        }

        var slice = await ReadAsync((backward ? HistoryRange.Latest(10) : HistoryRange.After(0, 10)) with { Bytes = bytes });

        Assert.Equal(expected, slice.Messages.Select(message => (int)message.Offset));
    }

    [Fact]
    public async Task Old_messages_go_without_a_further_write_and_the_head_stays()
    {
        var brief = new Retention(int.MaxValue, TimeSpan.FromMilliseconds(50));
        var last = await Store.AppendAsync(topic, [1], brief, default);

        using var deadline = new CancellationTokenSource(Wait.Deadline);
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(10));
        HistorySlice slice;
        while ((slice = await ReadAsync(HistoryRange.Latest(10), brief)).Messages.Count > 0)
        {
            await poll.WaitForNextTickAsync(deadline.Token);
        }

        Assert.Equal((last, 2), (slice.Head, slice.Oldest));
        Assert.Equal(last with { Offset = 2 }, await Store.AppendAsync(topic, [2], brief, default));
    }

    [Fact]
    public async Task Messages_within_the_window_stay()
    {
        var hour = new Retention(int.MaxValue, TimeSpan.FromHours(1));
        await Store.AppendAsync(topic, [1], hour, default);
        await Store.AppendAsync(topic, [2], hour, default);

        Assert.Equal(2, (await ReadAsync(HistoryRange.Latest(10), hour)).Messages.Count);
    }

    private ValueTask<HistorySlice> ReadAsync(HistoryRange range, Retention? retention = null) => Store.ReadAsync(topic, range, retention ?? Plenty, default);
}
