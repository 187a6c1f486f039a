using System.Buffers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Tandem.History;
using Tandem.Tests.Channels;
using Tandem.Tests.Storage;

namespace Tandem.Tests.History;

public sealed partial class HistoryTests : ChannelTest
{
    private static readonly Topic<string> Lines = new("log:lines");

    [Fact]
    public async Task A_member_that_returns_gets_exactly_what_it_missed()
    {
        var app = await StartAsync();
        await SayAsync(app, "before");
        var first = await JoinAsync(app, "log:1", member: "m");
        await SayAsync(app, "seen");
        Assert.Equal(["seen"], await first.TakeAsync(1));
        await first.SendAsync("say", new { text = "own", options = "ExceptSender" });
        await first.SendAsync("say", new { text = "fleeting", options = "SkipHistory" });
        await SayAsync(app, "missed 1", "missed 2");

        var back = await JoinAsync(app, "log:1", since: first.Position, member: "m");
        await SayAsync(app, "live");

        Assert.Equal(["missed 1", "missed 2", "live"], await back.TakeAsync(3));
    }

    [Fact]
    public async Task One_that_was_away_too_long_is_told_of_the_gap_and_gets_the_rest()
    {
        var app = await StartAsync();
        var first = await JoinAsync(app, "log:1");
        await first.NextAsync();
        await SayAsync(app, "1", "2", "3", "4", "5", "6");

        Assert.Equal(["$gap", "2", "3", "4", "5", "6"], await (await JoinAsync(app, "log:1", since: first.Position)).TakeAsync(6));
    }

    [Theory]
    [InlineData("other:1")]
    [InlineData("nonsense")]
    public async Task A_position_from_another_epoch_is_a_gap(string since)
    {
        var app = await StartAsync();
        await SayAsync(app, "1", "2");

        Assert.Equal(["$gap", "1", "2"], await (await JoinAsync(app, "log:1", since: since)).TakeAsync(3));
    }

    [Fact]
    public async Task Replays_and_pages_pass_through_the_interceptor()
    {
        var app = await StartAsync();
        await SayAsync(app, "1", "2");
        await app.Get<IChannels>().BroadcastAsync("log:1", "note", new Note("secret", For: "Bob"));
        await SayAsync(app, "3");

        var ada = await JoinAsync(app, "log:1", new { name = "Ada", intercepts = true }, recent: 2);
        var page = (await ada.SendAsync("$history", new { limit = 3 })).Body!;
        var older = (await ada.SendAsync("$history", new { before = (string?)page["before"] })).Body!;

        Assert.Equal(["3, Ada"], await ada.TakeAsync(1));
        Assert.Equal(["2, Ada", "3, Ada"], page["entries"]!.AsArray().Select(entry => (string?)entry![3]!["text"]));
        Assert.Equal(("1, Ada", null), ((string?)Assert.Single(older["entries"]!.AsArray())![3]!["text"], older["before"]));
    }

    [Fact]
    public async Task A_message_that_crashes_an_interceptor_is_skipped_with_a_gap()
    {
        var app = await StartAsync();
        await SayAsync(app, "poison", "fine");
        var asked = new { name = "Ada", intercepts = true };
        var first = await JoinAsync(app, "log:1", asked, recent: 2);

        Assert.Equal(["$gap"], await first.TakeAsync(1));
        Assert.Equal("crashed", (string?)(await first.EndAsync())["code"]);
        Assert.Equal(["fine, Ada"], await (await JoinAsync(app, "log:1", asked, since: first.Position)).TakeAsync(1));
    }

    [Fact]
    public async Task Concurrent_senders_on_two_nodes_give_every_member_one_order_also_one_that_joins_midway()
    {
        var (one, two, _) = await ClusterAsync(services => services.AddTandem().WithHistory("log:1", count: 1000));
        List<Member> members = [await JoinAsync(one, "log:1"), await JoinAsync(two, "log:1")];

        var sending = Task.WhenAll(Enumerable.Range(0, 4).Select(sender =>
            Task.Run(() => SayAsync(sender % 2 == 0 ? one : two, [.. Enumerable.Range(0, 150).Select(i => $"{sender}-{i}")]))));
        members.Add(await JoinAsync(two, "log:1", recent: 1000));
        await sending;

        var history = one.Get<IHistory>();
        var head = await history.ReadChannelAsync<Note>("log:1", 500);
        var tail = await history.ReadChannelAsync<Note>("log:1", 500, before: head.Entries[0].Position);
        foreach (var member in members)
        {
            Assert.Equal(tail.Entries.Concat(head.Entries).Select(entry => entry.Message.Text), await member.TakeAsync(600));
        }
    }

    [Fact]
    public async Task What_an_outage_of_the_backplane_lost_is_replayed()
    {
        var (one, two, wire) = await ClusterAsync();
        var member = await JoinAsync(two, "log:1");

        wire.Fail();
        await SayAsync(one, "1", "2");
        wire.Recover();

        Assert.Equal(["1", "2"], await member.TakeAsync(2));
    }

    [Fact]
    public async Task A_store_that_comes_back_empty_is_a_gap_and_delivery_goes_on()
    {
        var store = new UnreliableStore();
        var app = await StartAsync(services => services.AddSingleton<IHistoryStore>(_ => store));
        var member = await JoinAsync(app, "log:1");
        await SayAsync(app, "old 1", "old 2");
        Assert.Equal(["old 1", "old 2"], await member.TakeAsync(2));

        store.Generation++;
        await SayAsync(app, "new 1", "new 2");

        Assert.Equal(["$gap", "new 1", "new 2"], await member.TakeAsync(3));
    }

    [Fact]
    public async Task A_member_can_join_while_the_store_is_away_and_hears_of_the_gap_afterwards()
    {
        var store = new UnreliableStore { IsDown = true };
        var app = await StartAsync(services => services.AddSingleton<IHistoryStore>(_ => store));
        var member = await JoinAsync(app, "log:1", recent: 5);
        Assert.True((await member.SendAsync("$history")).IsFailure);

        store.IsDown = false;
        await SayAsync(app, "1");

        Assert.Equal(["$gap", "1"], await member.TakeAsync(2));
    }

    [Fact]
    public async Task A_last_message_that_was_recorded_but_never_announced_still_arrives()
    {
        var clock = new FakeTimeProvider();
        var app = await StartAsync(services => services.AddSingleton<TimeProvider>(clock));
        var member = await JoinAsync(app, "log:1");
        var bytes = new ArrayBufferWriter<byte>();
        new FeedMessage("orphan", default, clock.GetUtcNow()).Write(bytes);
        await app.Get<IHistoryStore>().AppendAsync("channel:log:1", bytes.WrittenSpan.ToArray(), new(5), default);

        clock.Advance(Sequencer.CheckInterval);

        Assert.Equal("$entry", (string?)(await member.Client.NextAsync(frame => frame.ToString().Contains("orphan", StringComparison.Ordinal))).Items[2]);
    }

    [Fact]
    public async Task A_topic_is_read_in_pages_both_ways_within_its_time_window()
    {
        var clock = new FakeTimeProvider();
        var app = await StartAsync(services => services.AddSingleton<TimeProvider>(clock).AddTandem().WithHistory(Lines.Name, age: TimeSpan.FromSeconds(10)));
        var history = app.Get<IHistory>();
        await PublishAsync(app, "1", "2");
        var first = (await history.ReadAsync(Lines)).Entries[0];
        clock.Advance(TimeSpan.FromSeconds(11));
        await PublishAsync(app, "3", "4", "5");

        var latest = await history.ReadAsync(Lines, limit: 2);

        Assert.Equal("4 5, more", Describe(latest));
        Assert.Equal("3", Describe(await history.ReadAsync(Lines, before: latest.Entries[0].Position)));
        Assert.Equal("5", Describe(await history.ReadAsync(Lines, after: latest.Entries[0].Position)));
        Assert.Equal("3, more, gap", Describe(await history.ReadAsync(Lines, limit: 1, after: first.Position)));
        Assert.Equal(clock.GetUtcNow(), latest.Entries[0].Time);

        static string Describe(HistoryPage<string> page) =>
            string.Join(' ', page.Entries.Select(entry => entry.Message)) + (page.HasMore ? ", more" : "") + (page.HasGap ? ", gap" : "");
    }

    [Fact]
    public async Task A_topic_without_history_says_how_to_get_one()
    {
        var history = (await StartAsync()).Get<IHistory>();

        Assert.Contains("WithHistory", (await Assert.ThrowsAsync<InvalidOperationException>(async () => await history.ReadAsync(TestRoom.News))).Message);
    }

    [Fact]
    public async Task A_view_starts_with_recent_messages_and_after_a_remount_gets_what_it_missed()
    {
        var app = await StartAsync(map: app => app.MapLive<Ticker>("/"));
        await PublishAsync(app, "1", "2", "3");
        var page = Own(await WirePage.OpenAsync(app.Url));
        Assert.Contains("2;3;", page.Html);
        await page.EventAsync("tell");
        await PublishAsync(app, "4");
        Assert.Contains("2;3;4;", (await page.PushAsync()).ToString());

        await page.Client.SendAsync(3);
        await PublishAsync(app, "5", "6", "7");

        Assert.Contains("\"2;3;4;5;6;7;\"", (await page.JoinAsync()).ToString());
    }

    private static async Task SayAsync(TestApp app, params string[] texts)
    {
        foreach (var text in texts)
        {
            await app.Get<IChannels>().BroadcastAsync("log:1", "note", new Note(text));
        }
    }

    private static async Task PublishAsync(TestApp app, params string[] lines)
    {
        foreach (var line in lines)
        {
            await app.Get<IPubSub>().PublishAsync(Lines, line);
        }
    }

    private async Task<(TestApp, TestApp, SharedBackplane)> ClusterAsync(Action<IServiceCollection>? more = null)
    {
        var wire = new SharedBackplane();
        var one = await StartAsync(wire.AddTo + more);
        return (one, await StartAsync(wire.AddTo + more + (services => services.AddSingleton(one.Get<IHistoryStore>()))), wire);
    }

    private sealed partial class Ticker : LiveView
    {
        [Keep] private string text = "";
        [Keep] private string? position;

        protected internal override async ValueTask MountAsync() =>
            await FollowAsync(Lines, line => (text, position) = ($"{text}{line.Message};", line.Position), since: position, recent: 2);

        protected override Html Render() => $"<p>{text}</p>";

        [LiveEvent] private ValueTask Tell() => PublishAsync(Lines, "own", exceptSender: true);
    }

    /// <summary>Fails while it is down, and is empty in each generation.</summary>
    private sealed class UnreliableStore : IHistoryStore, IDisposable
    {
        private readonly StoreParts parts = new();
        private readonly MemoryHistoryStore inner;

        public UnreliableStore() => inner = new(parts.NewBudgets(), new(), TimeProvider.System);

        public bool IsDown { get; set; }

        public int Generation { get; set; }

        public async ValueTask<Position> AppendAsync(string topic, byte[] message, Retention retention, CancellationToken token) =>
            await inner.AppendAsync(KeyOf(topic), message, retention, token);

        public async ValueTask<HistorySlice> ReadAsync(string topic, HistoryRange range, Retention retention, CancellationToken token) =>
            await inner.ReadAsync(KeyOf(topic), range, retention, token);

        public void Dispose()
        {
            inner.Dispose();
            parts.Dispose();
        }

        private string KeyOf(string topic) => IsDown ? throw new IOException("The store is away.") : $"{Generation}{topic}";
    }
}
