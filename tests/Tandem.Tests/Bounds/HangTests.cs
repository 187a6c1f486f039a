using Tandem.Connections;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Bounds;

public sealed partial class HangTests : ConnectionTest
{
    public HangTests() => StopClock();

    [Fact]
    public async Task A_view_whose_handler_never_returns_is_unmounted_with_an_error_after_its_tab_has_closed()
    {
        await StartAsync();
        var page = await OpenAsync();
        var connection = ConnectionOf(page);
        await page.Client.SendNumberedAsync(6, page.Join, "slow", new { padding = new string('x', 100_000) });
        await State.SlowStarted.Task;
        await page.Client.SendAsync(3);
        await CancelledAsync(connection.Ended);

        Clock.PassSeconds(19);
        Assert.Empty(State.Happened);
        Clock.PassSeconds(1);

        await Wait.UntilAsync(() => State.Happened.Contains("unmounted") && Budgets.Connections.Budget.Used + Budgets.Incoming.Budget.Used == 0);
        Assert.StartsWith("Probe was ended although its code had not returned", Assert.Single(App.Logs.Problems).Message);
    }

    [Fact]
    public async Task A_handler_that_wakes_after_it_was_left_behind_sends_nothing_and_runs_nothing_twice()
    {
        await StartAsync();
        var page = await OpenAsync();
        await page.Client.SendNumberedAsync(6, page.Join, "slow");
        var waiting = await page.Client.SendNumberedAsync(6, page.Join, "add");
        await page.Client.SendNumberedAsync(5, page.Join);
        await page.Client.JoinAsync("view", new { token = page.Token });

        Clock.PassSeconds(20);
        Assert.Equal("gone", (await page.Client.AnswerAsync(waiting)).Code);
        State.SlowMayFinish.SetResult();

        Assert.Equal(1, ValueOf(await page.Client.EventAsync(2, "add")));
        Assert.DoesNotContain(page.Client.TakePassedOver(), frame => frame.Type >= 4);
        Assert.Equal(["unmounted"], State.Happened);
    }

    [Fact]
    public async Task A_component_that_never_finishes_unmounting_does_not_keep_its_views_subscriptions()
    {
        await StartAsync(map: app => app.MapLive<Clinging>("/clinging"));
        var page = await OpenAsync(path: "/clinging");
        await page.Client.SendAsync(3);

        await PassUntilAsync(() => Budgets.Connections.Budget.Used == 0);

        Assert.Equal(["released"], State.Happened);
        Assert.StartsWith("Clinging was ended", Assert.Single(App.Logs.Problems).Message);
    }

    [Fact]
    public async Task A_view_that_never_finishes_mounting_ends_after_its_request_was_given_up()
    {
        await StartAsync(map: app => app.MapLive<Stuck>("/stuck"));
        using (var http = new HttpClient())
        {
            _ = http.GetAsync(App.At("/stuck"));
            await State.SlowStarted.Task;
        }

        await PassUntilAsync(() => State.Happened.Contains("unmounted"));
    }

    [Fact]
    public async Task A_connect_callback_that_never_returns_is_logged_and_frees_its_place()
    {
        var called = new TaskCompletionSource<LiveConnection>(TaskCreationOptions.RunContinuationsAsynchronously);
        await StartAsync(options =>
        {
            options.Limits.MaxConnections = 1;
            options.OnConnect = (connection, _) => called.TrySetResult(connection) ? Task.Delay(Timeout.Infinite) : Task.CompletedTask;
        });
        using var socket = await WireSocket.OpenAsync(App.Url);
        await socket.SendAsync("[0,1,{}]");
        var stuck = await called.Task;

        await PassUntilAsync(() => stuck.Ended.IsCancellationRequested);

        Assert.StartsWith("The OnConnect callback had not returned", Assert.Single(App.Logs.Problems).Message);
        Assert.NotNull((await ConnectAsync()).Id);
    }

    private Tandem.Bounds.Budgets Budgets => App.Get<ConnectionServices>().Budgets;

    private Task PassUntilAsync(Func<bool> condition) => Wait.UntilAsync(() =>
    {
        Clock.PassSeconds(1);
        return condition();
    });

    internal sealed partial class Stuck(ProbeState state) : LiveView
    {
        protected internal override async ValueTask MountAsync()
        {
            state.SlowStarted.SetResult();
            await Task.Delay(Timeout.Infinite);
        }

        protected internal override ValueTask UnmountAsync()
        {
            state.Happened.Enqueue("unmounted");
            return default;
        }

        protected override Html Render() => $"<p></p>";
    }

    internal sealed partial class Clinging(ProbeState state) : LiveView, IDisposable
    {
        public void Dispose() => state.Happened.Enqueue("released");

        protected internal override ValueTask MountAsync()
        {
            AttachedMount!.Own(this);
            return default;
        }

        protected override Html Render() => $"{Html.Component<Burr>("burr")}";
    }

    internal sealed partial class Burr : LiveComponent
    {
        protected internal override ValueTask UnmountAsync() => new(Task.Delay(Timeout.Infinite));

        protected override Html Render() => $"<p></p>";
    }
}
