using System.Net;
using System.Net.WebSockets;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Transports;

public sealed class WebSocketContractTests() : TransportContract(LiveTransports.WebSocket);

public sealed class ServerSentEventsContractTests() : TransportContract(LiveTransports.ServerSentEvents);

public sealed class LongPollingContractTests() : TransportContract(LiveTransports.LongPolling);

/// <summary>What holds on every transport.</summary>
public abstract class TransportContract(LiveTransports transport) : ConnectionTest
{
    protected override LiveTransports Transport => transport;

    [Fact]
    public async Task Any_text_of_any_allowed_size_makes_the_round_trip()
    {
        await StartAsync();
        var page = await OpenAsync();

        foreach (var value in new[] { "a\n\ndata: b\r\n", " ü \u2028 🎈 \0", new string('é', 400_000) })
        {
            Assert.Equal(value, (string?)(await page.EventAsync("echo", new { value })).Body!["v"]);
        }
    }

    [Fact]
    public async Task App_code_can_ask_for_the_transport_and_the_address()
    {
        await StartAsync();
        var connection = ConnectionOf(await OpenAsync());

        Assert.Equal((transport, IPAddress.Loopback), (connection.Transport, connection.Address));
    }

    [Fact]
    public async Task A_resume_brings_what_was_missed_and_runs_nothing_twice()
    {
        await StartAsync();
        var page = await OpenAsync();
        var (id, received) = (page.Client.Id, page.Client.Received);
        await page.EventAsync("add");
        page.Client.Received = received;
        await page.DisposeAsync();
        Connections.Find(id!)!.Push("news", 7);

        var welcome = await page.ResumeAsync();
        page.Client.Seq--;
        var replayed = await page.EventAsync("add");

        Assert.Equal((id, 2), (page.Client.Id, (int)welcome.Body!["received"]!));
        Assert.Equal(1, ValueOf(replayed));
        Assert.Equal("""[6,0,"news",7]""", (await page.Client.PushAsync()).ToString());
        Assert.Equal(2, ValueOf(await page.EventAsync("add")));
    }

    [Fact]
    public async Task A_resume_takes_over_from_a_transport_that_the_server_still_believes_in()
    {
        await StartAsync();
        var page = await OpenAsync();

        var second = await ConnectAsync(page.Cookies, page.Client.ResumeHello());

        Assert.Equal(page.Client.Id, second.Id);
        await page.Client.EndedAsync();
    }

    [Fact]
    public async Task Nobody_else_can_resume_a_connection_or_disturb_it_by_trying()
    {
        await StartAsync();
        var (page, other) = (await OpenAsync(), await OpenAsync());
        var id = page.Client.Id;

        WireClient[] tries =
        [
            await ConnectAsync(page.Cookies, new { id, received = 1 }),
            await ConnectAsync(page.Cookies, new { id, secret = id, received = 1 }),
            await ConnectAsync(other.Cookies, page.Client.ResumeHello()),
            await ConnectAsync(cookies: null, page.Client.ResumeHello()),
        ];

        Assert.All(tries, client => Assert.NotEqual(id, client.Id));
        Assert.Equal(1, ValueOf(await page.EventAsync("add")));
    }

    [Fact]
    public async Task A_client_that_keeps_no_cookies_resumes_with_its_session()
    {
        await StartAsync();
        var first = await ConnectAsync();
        var session = Connections.Find(first.Id!)!.Session.Id;
        await first.DisposeAsync();

        var second = await ConnectAsync(hello: first.ResumeHello());

        Assert.Equal(first.Id, second.Id);
        Assert.Single(Connections.Session(session).Connections.OnThisNode());
    }

    [Fact]
    public async Task A_ping_is_answered_with_the_count_of_frames_received()
    {
        await StartAsync();
        var page = await OpenAsync();

        await page.Client.SendAsync(1, 1);

        Assert.Equal("[2,1]", (await page.Client.NextAsync()).ToString());
    }

    [Fact]
    public async Task A_goodbye_ends_the_view_without_a_grace_period()
    {
        StopClock();
        await StartAsync();
        var page = await OpenAsync();

        await page.Client.SendAsync(3);

        await Wait.UntilAsync(() => State.Happened.Contains("unmounted"));
        await page.Client.EndedAsync();
    }

    [Theory]
    [InlineData("not json")]
    [InlineData("[6,5,0,1,\"add\"]")]
    [InlineData("[0,1,{}]")]
    [InlineData("[99]")]
    public async Task A_frame_that_breaks_the_protocol_ends_the_connection_with_that_reason(string frame)
    {
        await StartAsync();
        var page = await OpenAsync();

        await page.Client.SendTextAsync(frame);

        Assert.Equal("protocol", (await page.Client.CloseFrameAsync()).Code);
        await page.Client.EndedAsync();
        Assert.Empty(App.Logs.Problems);
    }

    [Fact]
    public async Task A_message_over_the_limit_is_refused_by_name()
    {
        await StartAsync(options => options.Limits.MaxMessageBytes = 2000);
        var page = await OpenAsync();

        await page.Client.SendNumberedAsync(6, page.Join, "echo", new { value = new string('x', 2000) });

        var close = await page.Client.CloseFrameAsync();
        Assert.Equal("too-large", close.Code);
        Assert.Contains("2000 bytes", (string?)close.Body!["message"]);
    }

    [Fact]
    public async Task A_shutdown_answers_the_running_handler_and_the_next_node_has_its_state()
    {
        var first = await StartAsync();
        var page = await OpenAsync();
        var registry = first.Get<Tandem.Connections.ConnectionRegistry>();
        var slow = page.EventAsync("slow");
        await State.SlowStarted.Task;

        var draining = registry.DrainAsync(default);
        await page.Client.SendNumberedAsync(6, page.Join, "add");
        State.SlowMayFinish.SetResult();

        Assert.Equal(1, ValueOf(await slow));
        var close = await page.Client.CloseFrameAsync();
        Assert.Equal(("restart", 2), (close.Code, (int)close.Body!["received"]!));
        await draining;
        await page.JoinAsync((await StartAsync()).Url);
        Assert.Equal(2, ValueOf(await page.EventAsync("add")));
    }

    [Fact]
    public async Task Open_transports_do_not_hold_up_a_shutdown_even_before_their_hello()
    {
        StopClock();
        await StartAsync();
        var page = await OpenAsync();
        using IWireTransport silent = transport == LiveTransports.WebSocket ? await WireSocket.OpenAsync(App.Url) : await WireHttp.OpenAsync(App.Url, transport);

        // The host's own patience is longer, and Tandem's clock stands still.
        await App.StopAsync().WaitAsync(Wait.Deadline / 1.5);

        Assert.Equal("restart", (await page.Client.CloseFrameAsync()).Code);
    }

    [Fact]
    public async Task A_transport_that_the_server_gets_to_only_after_the_drain_does_not_hold_up_a_shutdown()
    {
        StopClock();
        await StartAsync();
        await App.Get<Tandem.Connections.ConnectionRegistry>().DrainAsync(default);
        using IWireTransport? silent = await OpenOrNotAsync();

        await App.StopAsync().WaitAsync(Wait.Deadline / 1.5);

        async Task<IWireTransport?> OpenOrNotAsync()
        {
            try
            {
                return transport == LiveTransports.WebSocket ? await WireSocket.OpenAsync(App.Url) : await WireHttp.OpenAsync(App.Url, transport);
            }
            catch (WebSocketException)
            {
                // It was dropped before the client had read the handshake.
                return null;
            }
        }
    }

    [Theory]
    [InlineData("https://other.example", false)]
    [InlineData("https://app.example:8443", false)]
    [InlineData("null", false)]
    [InlineData("https://app.example", true)]
    [InlineData(null, true)]
    public async Task Only_the_apps_own_origin_and_those_listed_may_connect(string? origin, bool isAllowed)
    {
        await StartAsync(options => options.AllowedOrigins.Add("https://app.example"));

        var refusal = await Record.ExceptionAsync(() =>
            ConnectAsync(headers: new Dictionary<string, string> { ["Origin"] = origin ?? App.Url.GetLeftPart(UriPartial.Authority) }));

        Assert.Equal(isAllowed, refusal is null);
        Assert.Contains(isAllowed ? "" : "403", refusal?.Message ?? "");
    }

    [Fact]
    public async Task It_can_be_turned_off()
    {
        await StartAsync(options => options.Transports = LiveTransports.All & ~transport);

        var page = await WirePage.FetchAsync(App.Url);
        var refusal = await Record.ExceptionAsync(() => ConnectAsync());

        Assert.Equal(2, page.Start["transports"]!.AsArray().Count);
        Assert.True(refusal is WebSocketException or HttpRequestException);
        Assert.Contains("404", refusal.Message);
    }
}
