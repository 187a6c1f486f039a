using Microsoft.Extensions.DependencyInjection;
using Tandem.Tests.Channels;

namespace Tandem.Tests.History;

public sealed class HistoryBoundTests : ChannelTest
{
    [Fact]
    public async Task A_member_that_returns_to_a_history_cut_for_room_is_told_of_the_gap_and_gets_the_rest_in_order()
    {
        var app = await StartAsync(services => services.AddTandem(options => options.Limits.MemoryBytes = 40_000_000).WithHistory("log:*", count: 500));
        using var metrics = new MetricRecorder(app);
        var first = await JoinAsync(app, "log:1");
        await first.NextAsync();
        await first.LeaveAsync();
        for (var index = 0; index < 30; index++)
        {
            await app.Get<IChannels>().BroadcastAsync("log:1", "note", new Note($"{index}", For: new string('x', 100_000)));
        }

        var dropped = metrics.Of("tandem.limit.drops", "history").Length;
        var back = await JoinAsync(app, "log:1", since: first.Position);

        Assert.InRange(dropped, 15, 25);
        Assert.Equal(["$gap", .. Enumerable.Range(dropped, 30 - dropped).Select(index => $"{index}")], await back.TakeAsync(31 - dropped));
    }

    [Theory]
    [InlineData("log:1", new[] { "0", "1", "2", "3", "4" })]
    [InlineData("room:1", new[] { "0", "1", "2", "$gap" })]
    public async Task Messages_do_not_pile_up_behind_a_slow_interceptor(string channel, string[] expected)
    {
        var release = new TaskCompletionSource();
        var app = await StartAsync(
            services => services.AddSingleton(release).AddTandem(options => options.Limits.MaxQueuedBytes = 250_000).WithHistory("slow:log:*", count: 5),
            app => app.MapChannel<Slow>("slow:*"));
        var member = await JoinAsync(app, $"slow:{channel}");

        await app.Get<IChannels>().BroadcastAsync($"slow:{channel}", "note", new Note("0"));
        await Journal.HasAsync("held");
        for (var index = 1; index < 5; index++)
        {
            await app.Get<IChannels>().BroadcastAsync($"slow:{channel}", "note", new Note($"{index}", For: new string('x', 200_000)));
        }

        release.SetResult();
        Assert.Equal(expected, await member.TakeAsync(expected.Length));
    }

    private sealed class Slow(TaskCompletionSource release, Journal journal) : LiveChannel
    {
        protected internal override ValueTask<object?> JoinAsync()
        {
            Intercept("note", async (Note note) =>
            {
                journal.Lines.Enqueue("held");
                await release.Task;
                return note with { For = null };
            });
            return default;
        }
    }
}
