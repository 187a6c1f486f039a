using System.Net;
using System.Threading.Channels;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Sessions;

public sealed class SessionTests : ConnectionTest
{
    [Fact]
    public async Task A_protected_cookie_makes_a_browsers_tabs_one_session()
    {
        await StartAsync(options => options.SessionCookie.Name = "visitor");
        var first = await OpenAsync();
        var (second, stranger) = (await OpenAsync(first.Cookies), await OpenAsync());
        var session = ConnectionOf(first).Session;

        var cookie = Assert.Single(first.Cookies.GetAllCookies());
        Assert.Equal(("visitor", true), (cookie.Name, cookie.HttpOnly));
        Assert.DoesNotContain(session.Id, cookie.Value);
        Assert.Equivalent(new[] { first.Client.Id, second.Client.Id }, session.Connections.OnThisNode().Select(tab => tab.Id), strict: true);
        Assert.NotEqual(session.Id, ConnectionOf(stranger).Session.Id);
        Assert.Equal(3, Connections.All.OnThisNode().Count);
    }

    [Theory]
    [InlineData("garbage")]
    [InlineData("%E2%82%AC!")]
    public async Task A_cookie_that_was_tampered_with_gives_a_new_session(string value)
    {
        await StartAsync();
        var cookies = new CookieContainer();
        cookies.Add(App.Url, new Cookie("tandem.session", value));

        await OpenAsync(cookies);

        Assert.NotEqual(value, Assert.Single(cookies.GetAllCookies()).Value);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_store_holds_typed_values_and_tells_of_each_change(bool ofSession)
    {
        await StartAsync();
        var connection = ConnectionOf(await OpenAsync());
        var store = ofSession ? connection.Session.Store : connection.Store;
        var changes = Channel.CreateUnbounded<string?>();
        using var subscription = App.Get<IPubSub>().Subscribe(store.Changes, change => changes.Writer.WriteAsync(change.Key).AsTask());

        await store.SetAsync("seat", new Seat(3, "Ada"));
        Assert.Equal(new Seat(3, "Ada"), await store.GetAsync<Seat>("seat"));
        Assert.Equal((1, 1), (await store.GetOrAddAsync("visits", () => 1), await store.GetOrAddAsync("visits", () => 2)));
        Assert.Equal(["seat", "visits"], (await store.KeysAsync()).Order());
        Assert.Contains("'seat'", (await Assert.ThrowsAsync<InvalidOperationException>(async () => await store.GetAsync<int>("seat"))).Message);
        Assert.Equal((true, false), (await store.DeleteAsync("seat"), await store.DeleteAsync("seat")));
        Assert.Equal((false, true), (await store.HasAsync("seat"), await store.HasAsync("visits")));
        await store.ClearAsync();
        Assert.Null(await store.GetAsync<int?>("visits"));

        Assert.Equal(["seat", "visits", "seat", null], await changes.Reader.ReadAllAsync().Take(4).ToListAsync().AsTask().WaitAsync(Wait.Deadline));
    }

    [Fact]
    public async Task What_an_endpoint_stores_is_in_the_first_render_and_reaches_open_tabs()
    {
        await StartAsync(map: app => app.MapGet("/theme/{name}", async (HttpContext context, string name) =>
            await context.GetLiveSession().Store.SetAsync("theme", name)));
        var cookies = new CookieContainer();

        await GetAsync("/theme/dark", cookies);
        var page = await OpenAsync(cookies);
        await GetAsync("/theme/sepia", cookies);

        Assert.Contains("<i>dark</i>", page.Html);
        Assert.Contains("sepia", (await page.PushAsync()).ToString());
    }

    [Fact]
    public async Task Two_tabs_that_write_different_keys_lose_neither_and_files_outlive_a_restart()
    {
        var folder = Directory.CreateTempSubdirectory("tandem-sessions-");
        await StartAsync(build: builder => builder.Services.AddTandem().UseFileStorage(folder.FullName));
        var first = await OpenAsync();
        WirePage[] tabs = [first, await OpenAsync(first.Cookies)];
        var id = ConnectionOf(first).Session.Id;

        await Task.WhenAll(tabs.Select(async (tab, index) =>
        {
            for (var key = 0; key < 10; key++)
            {
                await tab.EventAsync("remember", new { key = $"{index} {key}", value = "x" });
            }
        }));
        await App.StopAsync();
        await StartAsync(build: builder => builder.Services.AddTandem().UseFileStorage(folder.FullName));

        Assert.Equal(20, (await Connections.Session(id).Store.KeysAsync()).Count);
        await DisposeAsync();
        folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_session_is_sent_to_told_of_changes_and_closed_on_every_node(bool isClustered)
    {
        var backplane = new SharedBackplane();
        await StartAsync(build: isClustered ? builder => backplane.AddTo(builder.Services) : null);
        var (tab, stranger) = (await OpenAsync(), await OpenAsync());
        var here = ConnectionOf(tab).Session;
        var (ended, closed) = (here.Ended, ConnectionOf(tab).Ended);
        _ = isClustered ? await StartAsync(build: builder => backplane.AddTo(builder.Services)) : App;
        var session = Connections.Session(here.Id);

        await session.Connections.PushAsync("yours", 1);
        await Connections.All.PushAsync("everyones", 2);
        Assert.Equal("""[6,0,"yours",1]""", (await tab.Client.PushAsync()).ToString());
        Assert.Equal("""[6,0,"everyones",2]""", (await stranger.Client.PushAsync()).ToString());

        await session.Store.SetAsync("theme", "dark");
        await session.CloseAsync("Time is up.");
        var close = await tab.Client.CloseFrameAsync();
        Assert.Equal(("closed", "Time is up.", false), (close.Code, (string?)close.Body!["message"], (bool)close.Body["reconnect"]!));
        await CancelledAsync(ended);
        await CancelledAsync(closed);
        Assert.Empty(await session.Store.KeysAsync());
        Assert.Equal(1, ValueOf(await stranger.EventAsync("add")));
    }

    [Fact]
    public async Task A_session_lives_while_it_has_a_tab_and_expires_after_that()
    {
        StopClock();
        await StartAsync(options => options.SessionTimeout = TimeSpan.FromSeconds(8));
        var page = await OpenAsync();
        var session = ConnectionOf(page).Session;
        var ended = session.Ended;
        await session.Store.SetAsync("a", 1);

        Clock.PassSeconds(30);
        Assert.Equal(["a"], await App.Get<ISessionStore>().KeysAsync(session.Id));
        Assert.False(ended.IsCancellationRequested);

        await page.Client.SendAsync(3);
        await Wait.UntilAsync(() =>
        {
            Clock.PassSeconds(1);
            return ended.IsCancellationRequested;
        });
        Assert.False(await session.Store.HasAsync("a"));
    }

    [Fact]
    public async Task The_connect_callback_can_refuse_and_the_disconnect_callback_reports_those_let_in()
    {
        await StartAsync(options =>
        {
            options.OnConnect = async (connection, _) =>
            {
                await connection.Store.SetAsync("name", connection.ConnectParams.GetProperty("name").GetString() ?? throw new LiveException("Who are you?"));
                connection.Push("hi", connection.Transport.ToString());
            };
            options.OnDisconnect = async (connection, _) => State.Happened.Enqueue($"{await connection.Store.GetAsync<string>("name")}: {connection.CloseCode}");
        });

        var refused = await ConnectAsync(hello: new { @params = new { name = (string?)null } });
        var faulty = await ConnectAsync();
        var welcome = await ConnectAsync(hello: new { @params = new { name = "Ada" } });
        await welcome.SendAsync(3);

        Assert.Equal(("refused", "Who are you?"), (refused.Welcome.Code, (string?)refused.Welcome.Body!["message"]));
        Assert.Equal(("error", "Connecting failed on the server."), (faulty.Welcome.Code, (string?)faulty.Welcome.Body!["message"]));
        Assert.Equal("""[6,0,"hi","WebSocket"]""", (await welcome.PushAsync()).ToString());
        await Wait.UntilAsync(() => !State.Happened.IsEmpty);
        Assert.Equal(["Ada: goodbye"], State.Happened);
        Assert.Empty(Connections.All.OnThisNode());
    }

    private sealed record Seat(int Number, string Name);
}
