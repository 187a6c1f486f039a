using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Tests.Channels;

/// <summary>Handlers that answer with a stream, as the protocol shows them.</summary>
public sealed class StreamTests : ChannelTest
{
    [Fact]
    public async Task Items_come_in_order_before_the_reply_and_stop_at_the_window()
    {
        var member = await JoinTickerAsync();

        var seq = await OpenAsync(member, "range", [5], window: 3);
        Assert.Equal("0 1 2", await TakeAsync(member.Client, 3));
        await member.SendAsync("produced");
        Assert.Empty(member.Client.TakePassedOver());

        await member.Client.SendNumberedAsync(9, 7, 2);
        Assert.False((await member.Client.AnswerAsync(seq)).IsFailure);
        Assert.Equal(["[7,3]", "[7,4]"], member.Client.TakePassedOver().Select(frame => frame.Body!.ToJsonString()));
    }

    [Fact]
    public async Task Without_a_window_a_client_that_acknowledges_nothing_holds_the_handler_back_and_stays_connected()
    {
        var member = await JoinTickerAsync();
        var acknowledged = member.Client.Received;

        await OpenAsync(member, "endless", [100_000], window: 0);
        await TakeAsync(member.Client, 11);
        member.Client.Received = acknowledged;

        // A quarter of MaxQueuedBytes is on its way, and one item waits.
        Assert.InRange((int)(await member.SendAsync("produced")).Body!, 11, 12);
        await member.Client.SendAsync(2, acknowledged + 12);
        await TakeAsync(member.Client, 11);
    }

    [Fact]
    public async Task A_stream_goes_on_across_a_resume_with_each_item_once()
    {
        var (app, cookies) = (await StartAsync(map: Ticker.Map), new CookieContainer());
        var member = await Member.JoinAsync(await ConnectAsync(app, cookies), "ticker");
        var seq = await OpenAsync(member, "range", [6], window: 4);
        Assert.Equal("0 1", await TakeAsync(member.Client, 2));

        await member.Client.DisposeAsync();
        var resumed = await ConnectAsync(app, cookies, member.Client.ResumeHello());
        (resumed.Seq, resumed.Received) = (member.Client.Seq, member.Client.Received);
        await resumed.SendNumberedAsync(9, 7, 2);

        Assert.Equal("2 3 4 5", await TakeAsync(resumed, 4));
        Assert.False((await resumed.AnswerAsync(seq)).IsFailure);
    }

    [Fact]
    public async Task The_caller_can_cancel_and_a_handler_that_then_ends_quietly_does_not_count_as_complete()
    {
        var member = await JoinTickerAsync();
        var seq = await OpenAsync(member, "endless", [1], window: 1);
        await TakeAsync(member.Client, 1);

        await member.Client.SendNumberedAsync(8, seq);

        Assert.Equal("cancelled", (await member.Client.AnswerAsync(seq)).Code);
        Assert.Equal(["stopped"], Journal.Lines);
    }

    [Fact]
    public async Task The_end_of_a_member_ends_its_streams_before_it_leaves()
    {
        var member = await JoinTickerAsync();
        var seq = await OpenAsync(member, "endless", [1], window: 1);

        await member.SendAsync("quit");

        Assert.Equal("gone", (await member.Client.AnswerAsync(seq)).Code);
        await Journal.HasAsync("left: Closed");
        Assert.Equal(["stopped", "left: Closed"], Journal.Lines);
    }

    [Fact]
    public async Task A_shutdown_cuts_a_stream_short_and_says_so()
    {
        var app = await StartAsync(map: Ticker.Map);
        var calls = new Member(await ConnectAsync(app), 0, null!);
        var seq = await OpenAsync(calls, "linger", []);
        await TakeAsync(calls.Client, 1);

        await app.StopAsync();

        Assert.Equal("gone", (await calls.Client.AnswerAsync(seq)).Code);
    }

    [Theory]
    [InlineData(true, "No more.")]
    [InlineData(false, "Event 'fails' of Ticker failed on the server.")]
    public async Task A_failure_follows_the_items_and_leaves_the_member_alive(bool onPurpose, string message)
    {
        var member = await JoinTickerAsync();

        var seq = await OpenAsync(member, "fails", [onPurpose]);

        Assert.Equal("1", await TakeAsync(member.Client, 1));
        Assert.Equal(message, (string?)(await member.Client.AnswerAsync(seq)).Body!["message"]);
        Assert.False((await member.SendAsync("produced")).IsFailure);
    }

    [Fact]
    public async Task A_client_that_asks_for_one_reply_is_told_why_not_and_the_handler_does_not_run()
    {
        var member = await JoinTickerAsync();

        var answer = await member.SendAsync("range", new[] { 3 });

        Assert.Equal("invalid", answer.Code);
        Assert.Contains("stream()", (string?)answer.Body!["message"]);
        Assert.Empty(Journal.Lines);
    }

    [Fact]
    public async Task A_call_keeps_its_instance_and_its_filters_for_the_whole_stream_while_other_calls_go_on()
    {
        var calls = new Member(await ConnectAsync(await StartAsync(services => services.AddTandem().AddFilter<Noting>(), Ticker.Map)), 0, null!);
        await OpenAsync(calls, "linger", [], id: 1);

        await calls.Client.AnswerAsync(await OpenAsync(calls, "spell", ["ab"]));

        Assert.Equal(["in linger", "in spell", "a", "b", "out spell", "disposed"], Journal.Lines);
    }

    [Fact]
    public async Task The_streams_of_a_join_are_bounded_and_one_that_ends_makes_room()
    {
        var calls = new Member(await ConnectAsync(await StartAsync(map: Ticker.Map)), 0, null!);
        for (var id = 0; id < 100; id++)
        {
            await OpenAsync(calls, "linger", [], id: id);
        }

        Assert.Equal("limit", (await calls.Client.AnswerAsync(await OpenAsync(calls, "spell", ["a"]))).Code);
        await calls.Client.SendNumberedAsync(8, 1);
        await calls.Client.AnswerAsync(1);
        Assert.False((await calls.Client.AnswerAsync(await OpenAsync(calls, "spell", ["a"]))).IsFailure);
    }

    private static Task<long> OpenAsync(Member member, string name, object[] arguments, int window = 100, int id = 7) =>
        member.Client.SendNumberedAsync(6, member.Join, name, arguments, new { stream = new { id, window } });

    private static async Task<string> TakeAsync(WireClient client, int count)
    {
        List<JsonNode?> items = [];
        while (items.Count < count)
        {
            items.Add((await client.PushAsync()).Body![1]);
        }

        return string.Join(' ', items);
    }

    private async Task<Member> JoinTickerAsync() => await JoinAsync(await StartAsync(map: Ticker.Map), "ticker");

    private sealed class Noting(Journal journal) : ILiveFilter
    {
        public async ValueTask InvokeAsync(LiveStep step, Func<ValueTask> next)
        {
            journal.Lines.Enqueue($"in {step.EventName}");
            await next();
            journal.Lines.Enqueue($"out {step.EventName}");
        }
    }
}
