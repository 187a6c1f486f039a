using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Tests.Guards;

/// <summary>Tries each guard on each way in, as a stranger, as a user without the right, and as a user with it.</summary>
public sealed class WaysInTests : GuardTest
{
    public enum Guard
    {
        /// <summary>An attribute whose policy asks for a role.</summary>
        Attribute,

        /// <summary>An attribute whose policy names a scheme that reads a header.</summary>
        HeaderScheme,

        /// <summary>An attribute whose policy's handler finds the user through <c>IHttpContextAccessor</c>.</summary>
        Accessor,
        Mapping,
        Group,
        FallbackPolicy,
        EndpointFilter,
        LiveFilter,
    }

    public enum Way
    {
        Request,
        Adoption,
        Remount,
        LiveLink,
        ServerNavigation,
        PostWithoutScript,
        EmbeddedView,
        EmbeddedRemount,
        Channel,
        PhoenixChannel,
        HtmxChannel,
        Call,
        SharedObject,

        // What follows is no endpoint, so only an attribute can guard it.
        Component,
        ComponentOnRemount,
        LayoutComponent,
        EventOfGuardedComponent,
        ViewEvent,
        InheritedComponentEvent,
        EventWithoutScript,
        HttpOnlyEvent,
        ChannelEvent,
        PhoenixEvent,
        HtmxEvent,
        CallMethod,
    }

    Guard guard;

    public static TheoryData<Guard, Way> Table => [..
        from guard in Enum.GetValues<Guard>()
        from way in Enum.GetValues<Way>()
        where IsAttribute(guard) || way < Way.Component

        // The filters of a page that is not Tandem's can't run without its handler. The token shows that they once let this user in.
        where (guard, way) is not (Guard.EndpointFilter, Way.EmbeddedRemount)
        select (guard, way)];

    [Theory, MemberData(nameof(Table))]
    public async Task Only_a_user_with_the_right_gets_in(Guard guard, Way way)
    {
        this.guard = guard;
        await StartGuardedAsync(Map, Build);

        foreach (var name in new[] { null, "bob", "ada" })
        {
            var visitor = await ArriveAsync(name, byProxy: guard == Guard.HeaderScheme);
            Vault.Visits.Clear();

            var answer = await TryAsync(way, visitor);
            if (answer.Contains("""["redirect","/vault"]"""))
            {
                answer += (await FetchAsync(visitor, "/vault")).Html;
            }

            // A form's answer is a redirect, and htmx hears nothing of a join. A shared object runs no app code.
            var gotIn = answer.Contains(Vault.Secret) || !Vault.Visits.IsEmpty;
            Assert.True(gotIn == (name == "ada"), $"{name ?? "A stranger"} was told: {answer}");
            Assert.False(name == "ada" && answer.Contains("unauthorized"), answer);
        }

        Assert.DoesNotContain(App.Logs.Entries, entry => entry.Exception is not null && entry.Category.StartsWith("Tandem", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("/hall", "take")]
    [InlineData("/hall?with=till", "pull")]
    [InlineData("/hall?with=safe", "crack")]
    public async Task A_refused_event_fails_as_unauthorized_and_the_page_lives_on(string path, string name)
    {
        await StartGuardedAsync(Map, Build);
        var page = await OpenAsync(await ArriveAsync("bob"), path);

        var refusal = await page.EventAsync(name, new { }, new { to = ComponentOn(await FetchAsync(await ArriveAsync("ada"), path)) });

        Assert.Equal("unauthorized", refusal.Code);
        Assert.Equal(1, ValueOf(await page.EventAsync("add")));
    }

    [Fact]
    public async Task A_call_that_allows_anonymous_users_is_exempt_from_its_classes_policy()
    {
        await StartGuardedAsync(Map, Build);

        var client = await ConnectAsync(new Visitor(null));

        Assert.Equal("9 to 5", (string?)(await client.EventAsync(0, "hours")).Body);
        Assert.Equal("unauthorized", (await client.EventAsync(0, "fetch")).Code);
    }

    static bool IsAttribute(Guard guard) => guard <= Guard.Accessor;

    /// <summary>A component's id follows from its place, so a user can learn it from somebody else's page.</summary>
    static int ComponentOn(WirePage page) => Regex.Match(page.Start.ToJsonString(), "\"o\":([0-9]{9,})") is { Success: true } id ? int.Parse(id.Groups[1].Value) : 0;

    static async Task EmbedAsync<TView>(HttpContext context)
        where TView : LiveView => await context.Response.WriteAsync($"{await context.RenderLiveAsync<TView>()}");

    void Build(WebApplicationBuilder builder)
    {
        var policies = builder.Services.AddAuthorizationBuilder();
        if (guard == Guard.HeaderScheme)
        {
            policies.AddPolicy(Vault.Door, door => door.AddAuthenticationSchemes(ProxyScheme).RequireRole("admin"));
        }
        else if (guard == Guard.Accessor)
        {
            builder.Services.AddHttpContextAccessor();
            policies.AddPolicy(Vault.Door, door => door.RequireAssertion(_ => App.Get<IHttpContextAccessor>().HttpContext!.User.IsInRole("admin")));
        }
        else if (guard == Guard.FallbackPolicy)
        {
            policies.SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireRole("admin").Build());
        }
    }

    void Map(WebApplication app)
    {
        app.MapLive<Hall>("/hall").AllowAnonymous();
        app.MapLive<Hall>("/hall/posted").WithHttpOnly();
        app.MapLive<Hall>("/hall/framed").WithLayout(page => $"{Html.Component<Safe>("safe")}{page.Content}");
        app.MapChannel<Lobby>("lobby");
        app.MapCalls<DeskCalls>();
        app.MapPhoenixSocket("/phoenix").AllowAnonymous();
        app.MapHtmxSocket("/htmx").AllowAnonymous();

        var group = app.MapGroup("");
        IEndpointConventionBuilder[] endpoints = IsAttribute(guard)
            ? [group.MapLive<DoorPage>("/vault"), group.MapGet("/host", EmbedAsync<DoorPage>), group.MapChannel<DoorRoom>("vault"), group.MapCalls<DoorCalls>(), group.MapSynced<DoorLedger>("vault")]
            : [group.MapLive<OpenPage>("/vault"), group.MapGet("/host", EmbedAsync<OpenPage>), group.MapChannel<OpenRoom>("vault"), group.MapCalls<OpenCalls>(), group.MapSynced<OpenLedger>("vault")];
        switch (guard)
        {
            case Guard.Mapping:
                Array.ForEach(endpoints, endpoint => endpoint.RequireAuthorization(Vault.Door));
                break;
            case Guard.Group:
                group.RequireAuthorization(Vault.Door);
                break;
            case Guard.EndpointFilter:
                group.AddEndpointFilter(async (call, next) => call.HttpContext.User.IsInRole("admin") ? await next(call) : Results.StatusCode(403));
                break;
            case Guard.LiveFilter:
                group.AddFilter<AdminsOnly>();
                break;
        }
    }

    /// <summary>Returns all that the server tells the visitor.</summary>
    async Task<string> TryAsync(Way way, Visitor visitor) => way switch
    {
        Way.Request => (await FetchAsync(visitor, "/vault")).Html,
        Way.Adoption => await JoinWithEarlierPageAsync(visitor, "/vault", adopts: true),
        Way.Remount => await JoinWithEarlierPageAsync(visitor, "/vault"),
        Way.LiveLink => await SendAsync(visitor, "/hall", "$go", new { url = "/vault", navigate = true }),
        Way.ServerNavigation => await SendAsync(visitor, "/hall", "go", new { url = "/vault" }),
        Way.PostWithoutScript => await PostFormAsync(visitor, "/vault", await FetchWithRightAsync(visitor, "/vault")),
        Way.EmbeddedView => (await FetchAsync(visitor, "/host")).Html,
        Way.EmbeddedRemount => await JoinWithEarlierPageAsync(visitor, "/host"),
        Way.Channel => $"{(await (await ConnectAsync(visitor)).JoinAsync("channel", new { name = "vault" })).Answer}",
        Way.PhoenixChannel => await AskPhoenixAsync(visitor, "vault"),
        Way.HtmxChannel => await (await Own(new ForeignSocket()).OpenAsync(App, "/htmx/vault", visitor)).AskAsync("""{"live-event":"roles"}"""),
        Way.Call => $"{await (await ConnectAsync(visitor)).EventAsync(0, "fetch")}",
        Way.SharedObject => await OpenLedgerAsync(await ConnectAsync(visitor)),
        Way.Component => (await FetchAsync(visitor, "/hall?with=safe")).Html,
        Way.ComponentOnRemount => await JoinWithEarlierPageAsync(visitor, "/hall?with=safe"),
        Way.LayoutComponent => await SendAsync(visitor, "/hall", "$go", new { url = "/hall/framed", navigate = true }),
        Way.EventOfGuardedComponent => await SendToComponentAsync(visitor, "/hall?with=safe", "crack"),
        Way.ViewEvent => await SendAsync(visitor, "/hall", "take"),
        Way.InheritedComponentEvent => await SendToComponentAsync(visitor, "/hall?with=till", "pull"),
        Way.EventWithoutScript => await PostFormAsync(visitor, "/hall", await FetchAsync(visitor, "/hall")),
        Way.HttpOnlyEvent => await PostEventAsync(visitor, await FetchAsync(visitor, "/hall/posted")),
        Way.ChannelEvent => await SendToLobbyAsync(await ConnectAsync(visitor)),
        Way.PhoenixEvent => await AskPhoenixAsync(visitor, "lobby", then: "take"),
        Way.HtmxEvent => await (await Own(new ForeignSocket()).OpenAsync(App, "/htmx/lobby", visitor)).AskAsync("""{"live-event":"take"}"""),
        _ => $"{await (await ConnectAsync(visitor)).EventAsync(0, "take")}",
    };

    /// <summary>A page that a user got while they had the right. A stranger has ada's.</summary>
    async Task<WirePage> FetchWithRightAsync(Visitor visitor, string path)
    {
        Roles["bob"] = "admin";
        var page = await FetchAsync(visitor.Name is null ? await ArriveAsync("ada", byProxy: guard == Guard.HeaderScheme) : visitor, path);
        Assert.Contains(Vault.Secret, page.Html);
        Roles["bob"] = "staff";
        Vault.Visits.Clear();
        return page;
    }

    async Task<string> JoinWithEarlierPageAsync(Visitor visitor, string path, bool adopts = false)
    {
        var page = await FetchWithRightAsync(visitor, path);
        var client = await ConnectAsync(visitor);
        var (join, answer) = await client.JoinAsync("view", new { id = adopts ? (string?)page.Start["id"] : null, token = page.Token });
        return adopts ? $"{answer}{await client.EventAsync(join, "take")}" : $"{answer}";
    }

    async Task<string> SendAsync(Visitor visitor, string path, string name, object? payload = null) => $"{await (await OpenAsync(visitor, path)).EventAsync(name, payload)}";

    async Task<string> SendToComponentAsync(Visitor visitor, string path, string name)
    {
        var to = ComponentOn(await FetchAsync(await ArriveAsync("ada", byProxy: guard == Guard.HeaderScheme), path));
        Vault.Visits.Clear();
        return $"{await (await OpenAsync(visitor, path)).EventAsync(name, new { }, new { to })}";
    }

    async Task<string> PostFormAsync(Visitor visitor, string path, WirePage page) =>
        $"{await PostAsync(visitor, path, new() { ["$token"] = page.Token, ["$event"] = "take" })}";

    async Task<string> PostEventAsync(Visitor visitor, WirePage page) =>
        $"{await PostAsync(visitor, "/hall/posted", new() { ["$token"] = page.Token, ["$event"] = """["take",{},{}]""", ["$hash"] = (string?)page.Start["http"] })}";

    async Task<string> AskPhoenixAsync(Visitor visitor, string topic, string? then = null)
    {
        var socket = await Own(new ForeignSocket()).OpenAsync(App, "/phoenix/websocket?vsn=2.0.0", visitor);
        var joined = await socket.AskAsync($$"""["1","1","{{topic}}","phx_join",{}]""");
        return then is null ? joined : await socket.AskAsync($$"""["1","2","{{topic}}","{{then}}",{}]""");
    }

    static async Task<string> SendToLobbyAsync(WireClient client) => $"{await client.EventAsync((await client.JoinAsync("channel", new { name = "lobby" })).Join, "take")}";

    static async Task<string> OpenLedgerAsync(WireClient client) =>
        (await client.JoinAsync("sync", LedgerJoin("vault"))).Answer is { IsFailure: true } refusal ? $"{refusal}" : $"{await client.PushAsync()}";

    sealed class AdminsOnly(LiveContext context) : ILiveFilter
    {
        public ValueTask InvokeAsync(LiveStep step, Func<ValueTask> next) => context.User.IsInRole("admin") ? next() : default;
    }
}
