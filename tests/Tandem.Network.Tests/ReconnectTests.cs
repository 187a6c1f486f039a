using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Tandem.Network.Tests;

public sealed class ReconnectTests : NetworkTest
{
    [Fact]
    public async Task Offline_the_page_shows_it_stays_usable_and_loses_no_click_or_keystroke()
    {
        await StartAsync();
        await OpenAsync();
        var connection = Connections.Single();

        await GoOfflineAsync();
        await Page.ClickAsync("#add", new() { ClickCount = 3 });
        await Page.Locator("#title").PressSequentiallyAsync("offline");
        await GoOnlineAsync();

        await Expect("#count").ToHaveTextAsync("3");
        await Expect("#echo").ToHaveTextAsync("offline");
        await Expect("#title").ToBeFocusedAsync();
        Assert.Same(connection, Connections.Single());
    }

    [Fact]
    public async Task A_silent_drop_is_noticed_within_seconds_when_an_event_waits()
    {
        await StartAsync(options => (options.Transports, options.HeartbeatTimeout) = (LiveTransports.WebSocket, TimeSpan.FromHours(1)));
        await Page.Clock.InstallAsync();
        await OpenAsync();
        await PauseTimersAsync();
        Network.Stall();

        await Page.EvaluateAsync("document.querySelector('#add').click()");
        await Page.Clock.RunForAsync(5500);

        await Expect("#count").ToHaveTextAsync("1");
    }

    [Fact]
    public async Task Even_the_first_retry_comes_after_a_random_pause()
    {
        await StartAsync(options => options.Transports = LiveTransports.WebSocket);
        await OpenAsync();
        await Page.EvaluateAsync("""
            const start = setTimeout;
            let last;
            window.pauses = [];
            window.setTimeout = (action, delay) => start(action, last = delay);

            // Ahead of the other listeners, which set timers of their own.
            const { listeners } = tandem.connection;
            const others = [...listeners];
            listeners.clear();
            listeners.add(state => state === "disconnected" && pauses.push(last));
            for (const other of others) listeners.add(other);
            """);

        for (var cut = 1; cut <= 4; cut++)
        {
            Network.Cut();
            await Page.WaitForFunctionAsync($"pauses.length === {cut} && tandem.connection.state === 'connected'");
        }

        var pauses = await Page.EvaluateAsync<double[]>("pauses");
        Assert.Distinct(pauses);
        Assert.All(pauses, pause => Assert.InRange(pause, 50, 250));
    }

    [Fact]
    public async Task A_tab_whose_timers_never_fire_stays_connected()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await StartAsync(options => options.Transports = LiveTransports.WebSocket, builder => builder.Services.AddSingleton<TimeProvider>(clock));
        await Page.Clock.InstallAsync();
        await OpenAsync();
        await PauseTimersAsync();
        using var metrics = new MetricRecorder(App);

        for (var beat = 1; beat <= 10; beat++)
        {
            clock.PassSeconds(17);
            await Wait.UntilAsync(() => metrics.Of("tandem.received").Length >= beat);
        }

        Assert.Equal(LiveTransports.WebSocket, Connections.Single().Transport);
        Assert.Empty(metrics.Of("tandem.connection.resumes"));
    }

    [Fact]
    public async Task A_page_left_overnight_works_at_the_next_click_with_its_state()
    {
        await StartAsync(options => options.GracePeriod = TimeSpan.Zero);
        await OpenAsync();
        await Page.ClickAsync("#add");
        await Expect("#count").ToHaveTextAsync("1");
        await GoOfflineAsync();
        await Wait.UntilAsync(() => Connections.Count == 0);

        await Page.ClickAsync("#add");
        await GoOnlineAsync();

        await Expect("#count").ToHaveTextAsync("2");
    }

    [Fact]
    public async Task Being_turned_away_by_a_full_node_does_not_cost_the_connection_on_another()
    {
        await StartAsync(options => options.Limits.MaxConnections = 1);
        var full = App;
        Own(await WireClient.ConnectAsync(full.Url));
        using var metrics = new MetricRecorder(full);
        await StartAsync();
        await OpenAsync();
        var connection = Connections.Single();
        Network.Stall(Direction.ToClient);
        await Page.ClickAsync("#add");

        Route(full.Url);
        Network.Cut();
        await Wait.UntilAsync(() => metrics.Of("tandem.refusals", "overloaded").Length > 0);
        Route(App.Url);

        await Expect("#count").ToHaveTextAsync("1");
        Assert.Same(connection, Connections.Single());
    }

    [Theory]
    [InlineData(LiveTransports.WebSocket)]
    [InlineData(LiveTransports.ServerSentEvents)]
    public async Task An_oversized_input_is_an_error_that_keeps_the_text_and_the_page(LiveTransports transport)
    {
        AllowError("limit of 2000 bytes");
        await StartAsync(options => (options.Transports, options.Limits.MaxMessageBytes) = (transport, 2000));
        await OpenAsync();
        var (text, connection) = (new string('é', 1500), Connections.Single());
        await Page.EvaluateAsync("addEventListener('live:error', event => window.failure = event.detail.code)");

        await Page.FillAsync("#title", text);
        await Page.WaitForFunctionAsync("window.failure === 'too-large'");
        await Page.ClickAsync("#add");

        await Expect("#count").ToHaveTextAsync("1");
        await Expect("#title").ToHaveValueAsync(text);
        Assert.Same(connection, Connections.Single());
    }

    private async Task PauseTimersAsync() => await Page.Clock.PauseAtAsync(DateTime.UnixEpoch.AddMilliseconds(await Page.EvaluateAsync<double>("Date.now()") + 20_000));
}
