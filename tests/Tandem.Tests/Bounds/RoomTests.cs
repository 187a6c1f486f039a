using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Tandem.Bounds;
using Tandem.Connections;
using Tandem.Tests.Connections;
using Tandem.Views;

namespace Tandem.Tests.Bounds;

/// <summary>With 10 MB, connections have 2.4 MB, outboxes 600 KB, and incoming messages and parked views 500 KB each.</summary>
public sealed class RoomTests : ConnectionTest
{
    public RoomTests() => StopClock();

    private Budgets Budgets => App.Get<Budgets>();

    [Fact]
    public async Task Connections_that_were_never_used_give_way_before_one_that_is_away()
    {
        await StartSmallAsync();
        var page = await OpenAsync();
        var away = await DropAsync(page);
        Clock.PassSeconds(11);

        for (var hello = 0; hello < 30; hello++)
        {
            await ConnectAsync(hello: new { @params = new string('x', 150_000) });
            Clock.Advance(TimeSpan.FromMilliseconds(10));
        }

        Assert.InRange(Connections.All.OnThisNode().Count, 10, 16);
        await page.ResumeAsync();
        Assert.Equal(away.Id, page.Client.Id);
    }

    [Fact]
    public async Task A_node_full_of_users_drops_one_who_is_away_and_then_turns_newcomers_away()
    {
        await StartSmallAsync(megabytes: 1);
        var away = await DropAsync(await OpenAsync());
        Clock.PassSeconds(11);
        List<WirePage> users = [];

        while (await Record.ExceptionAsync(async () => users.Add(await OpenAsync())) is null)
        {
            Assert.InRange(users.Count, 1, 20);
        }

        Assert.Equal("overloaded", away.CloseCode);
        Assert.All(await Task.WhenAll(users.Select(user => user.EventAsync("add"))), answer => Assert.Equal(1, ValueOf(answer)));
    }

    [Fact]
    public async Task A_connection_that_joins_far_more_than_others_is_refused_and_then_gives_way_to_them()
    {
        await StartSmallAsync(megabytes: 1);
        var greedy = await OpenAsync();
        var connection = ConnectionOf(greedy);
        while ((await greedy.Client.JoinAsync("view", new { token = greedy.Token })).Answer.Code != "limit")
        {
            Assert.InRange(greedy.Client.Seq, 1, 100);
        }

        Assert.Equal(1, ValueOf(await (await OpenAsync()).EventAsync("add")));
        Assert.Equal("overloaded", connection.CloseCode);
    }

    [Fact]
    public async Task A_page_whose_first_join_found_no_room_is_sent_its_shapes_with_the_next()
    {
        await StartSmallAsync();
        var page = await WirePage.FetchAsync(App.Url);
        var client = await ConnectAsync(page.Cookies);
        var budget = Budgets.Connections.Budget;

        // Enough for the join, and not for its view.
        var taken = budget.Limit - budget.Used - Footprint.BareJoin - 2000;
        budget.Take(taken);
        Assert.Equal("limit", (await client.JoinAsync("view", new { id = (string?)page.Start["id"], token = page.Token })).Answer.Code);
        await Wait.UntilAsync(() => State.Happened.Contains("unmounted"));
        budget.Release(taken);

        Assert.NotNull((await client.JoinAsync("view", new { token = page.Token })).Answer.Body!["s"]);
    }

    [Fact]
    public async Task The_client_that_has_not_read_for_longest_gives_way_and_a_broadcast_counts_once()
    {
        await StartSmallAsync();
        List<LiveConnection> readers = [ConnectionOf(await OpenAsync()), ConnectionOf(await OpenAsync()), ConnectionOf(await OpenAsync())];
        readers.ForEach(reader => reader.Inner.Outbox.Link!.Abort());
        readers[0].Push("own", new string('x', 200_000));
        Clock.PassSeconds(1);
        var broadcast = new Frame(FrameKind.Push, 0, 0, "all", new(new byte[300_000], IsBinary: true));

        readers.ForEach(reader => reader.Inner.Send(broadcast));
        Assert.All(readers, reader => Assert.Null(reader.CloseCode));
        readers[2].Push("own", new string('x', 200_000));

        Assert.Equal(["too-slow", null, null], readers.Select(reader => reader.CloseCode));
    }

    [Fact]
    public async Task A_message_that_has_stalled_gives_way_and_its_connection_can_resume()
    {
        await StartSmallAsync();
        var (stalled, other) = (await OpenAsync(), await OpenAsync());
        for (var part = 0; part < 30; part++)
        {
            await stalled.Client.SendTextAsync($"+2,{part},{part + 1},99:{new string('x', 10_000)}");
        }

        await stalled.Client.SendAsync(1, 0);
        await stalled.Client.NextAsync(frame => frame.Type == 2);
        Clock.PassSeconds(1);

        Assert.Equal(1, ValueOf(await other.EventAsync("add", new { padding = new string('x', 200_000) })));
        await stalled.Client.SendTextAsync("+2,30,31,99:x");
        await stalled.Client.EndedAsync();
        await stalled.ResumeAsync();
        Assert.Equal(1, ValueOf(await stalled.EventAsync("add")));
    }

    [Theory]
    [InlineData(LiveTransports.WebSocket)]
    [InlineData(LiveTransports.LongPolling)]
    public async Task A_message_within_its_own_limit_passes_also_where_that_is_more_than_a_whole_room(LiveTransports transport)
    {
        await StartSmallAsync();
        var page = Own(await WirePage.OpenAsync(App.Url, transport: transport));
        var value = new string('x', 900_000);

        Assert.Equal(value, (string?)(await page.EventAsync("echo", new { value })).Body!["v"]);
    }

    [Fact]
    public async Task A_message_of_very_many_small_values_fails_alone()
    {
        await StartSmallAsync(megabytes: 100);
        var page = await OpenAsync();

        Assert.Equal("too-large", (await page.EventAsync("add", new { values = new int[200_000] })).Code);
        Assert.Equal("too-large", (await ConnectAsync(hello: new { @params = new int[200_000] })).Welcome.Code);
        Assert.Equal(1, ValueOf(await page.EventAsync("add")));
    }

    [Fact]
    public async Task Parked_views_are_bounded_in_bytes()
    {
        await StartSmallAsync(megabytes: 1);
        using var metrics = new MetricRecorder(App);

        for (var page = 0; page < 30; page++)
        {
            await WirePage.FetchAsync(App.Url);
        }

        Assert.InRange(App.Get<ParkedPages>().Count, 2, 12);
        Assert.Equal(30 - App.Get<ParkedPages>().Count, metrics.Of("tandem.limit.drops", "parked-views").Sum());
    }

    [Fact]
    public async Task All_room_is_given_back()
    {
        await StartAsync();
        var page = await OpenAsync();
        await page.EventAsync("echo", new { value = new string('x', 500_000) });
        await page.Client.JoinAsync("nonsense", new { });
        await page.Client.SendTextAsync($"+4,0,1,2:{new string('x', 50_000)}");

        await page.Client.SendAsync(3);

        await Wait.UntilAsync(() => Array.TrueForAll([Holder.Connections, Holder.Incoming, Holder.Outgoing, Holder.ParkedViews], holder => Budgets.Of(holder).Used == 0));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_user_or_address_at_its_limit_is_refused_unless_one_of_its_own_is_away(bool isPerUser)
    {
        await StartAsync(
            options => (options.Limits.MaxConnectionsPerUser, options.Limits.MaxConnectionsPerAddress) = isPerUser ? (1, null) : ((int?)null, (int?)1),
            map: app => app.Use((context, next) =>
            {
                var who = context.Request.Headers["Who"].ToString();
                context.User = isPerUser ? new(new ClaimsIdentity([new(ClaimTypes.Name, who[..^1])], "test")) : context.User;
                context.Connection.RemoteIpAddress = IPAddress.Parse(who);
                return next(context);
            }));
        var first = await FromAsync("2001:db8:0:1::1");
        var connection = Connections.Find(first.Id!)!;

        Assert.Equal("overloaded", (await FromAsync("2001:db8:0:1::2")).Welcome.Code);
        Assert.NotNull((await FromAsync("2001:db8:0:2::1")).Id);
        await first.DisposeAsync();
        await Wait.UntilAsync(() => connection.Transport == LiveTransports.None);
        Assert.NotNull((await FromAsync("2001:db8:0:1::2")).Id);
        Assert.Equal("overloaded", connection.CloseCode);

        Task<WireClient> FromAsync(string who) => ConnectAsync(headers: new Dictionary<string, string> { ["Who"] = who });
    }

    [Fact]
    public async Task Kept_state_that_could_not_come_back_in_one_message_is_over_the_limit()
    {
        await StartAsync(options => options.Limits.MaxMessageBytes = 20_000);
        var page = await OpenAsync();

        Assert.Equal("limit", (await page.EventAsync("note", new { value = new string('x', 16_000) })).Code);
        Assert.False((await page.EventAsync("note", new { value = new string('x', 12_000) })).IsFailure);
        Assert.False((await page.JoinAsync()).IsFailure);
    }

    private Task<TestApp> StartSmallAsync(int megabytes = 10) => StartAsync(options => options.Limits.MemoryBytes = megabytes * 1_000_000);
}
