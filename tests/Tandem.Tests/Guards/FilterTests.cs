using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Tests.Guards;

/// <summary>Filters, and the context from which a scoped service learns its tenant.</summary>
public sealed partial class FilterTests : GuardTest
{
    readonly Rules rules = new();

    [Fact]
    public async Task A_scoped_service_knows_the_first_requests_tenant_wherever_the_page_goes()
    {
        await StartAsync();
        var ada = await ArriveAsync("ada");
        ada.Headers["X-Tenant"] = "acme";
        var page = await FetchAsync(ada, "/desk");
        ada.Headers["X-Tenant"] = "other";
        await page.JoinAsync();

        Assert.Contains("ada at acme on 127.0.0.1", page.Html);
        Assert.Equal("ada at acme on 127.0.0.1 connected", (string?)(await page.EventAsync("who")).Body!["v"]);
        await page.EventAsync("$go", new { url = "/desk?again", navigate = true });
        Assert.Contains("ada at acme on 127.0.0.1 connected", $"{await page.JoinAsync()}");
        Assert.Equal("ada at other on 127.0.0.1", await (await FetchAsync(ada, "/plain")).Response.Content.ReadAsStringAsync());

        var (_, answer) = await PostAsync(ada, "/desk", new() { ["$token"] = page.Token, ["$event"] = "complain", ["$to"] = "1" });
        Assert.Contains("ada at acme on 127.0.0.1 complains", answer);
    }

    [Fact]
    public async Task Channels_calls_and_the_connect_callback_know_the_connections_tenant()
    {
        string? atConnect = null;
        await StartAsync(options => options.OnConnect = (_, services) => Task.FromResult(atConnect = $"{services.GetRequiredService<Tenant>()}"));
        var ada = await ArriveAsync("ada");
        ada.Headers["X-Tenant"] = "acme";
        var client = await ConnectAsync(ada);

        var (join, answer) = await client.JoinAsync("channel", new { name = "room:1" });

        string?[] seen = [atConnect, (string?)answer.Body, (string?)(await client.EventAsync(join, "who")).Body, (string?)(await client.EventAsync(0, "who")).Body];
        Assert.All(seen, who => Assert.Equal("ada at acme on 127.0.0.1 connected", who));
    }

    [Fact]
    public async Task A_scope_that_belongs_to_nothing_is_anonymous_and_has_no_session()
    {
        await StartAsync();
        await using var scope = App.Services.CreateAsyncScope();
        var context = scope.ServiceProvider.GetRequiredService<LiveContext>();

        Assert.Equal((false, 0, null), (context.User.Identity!.IsAuthenticated, context.Items.Count, context.Connection));
        Assert.Contains("no page, connection or request", Assert.Throws<InvalidOperationException>(() => context.Session).Message);
    }

    [Fact]
    public async Task Filters_run_from_the_apps_inwards_around_each_kind_of_step()
    {
        await StartAsync();
        var page = await OpenAsync(await ArriveAsync("ada"), "/desk?with=lamp");
        await page.EventAsync("later");
        await page.EventAsync("$go", new { url = "/desk?with=lamp&page=2" });
        var room = (await page.Client.JoinAsync("channel", new { name = "room:1" })).Join;
        await page.Client.EventAsync(room, "who");
        await page.Client.EventAsync(0, "who");
        await page.Client.EventAsync((await page.Client.JoinAsync("sync", LedgerJoin("ledger"))).Join, "", JsonNode.Parse("[[1,[]]]"));

        Assert.Equal(["app Mount Desk", "group Mount Desk", "app Mount Lamp", "group Mount Lamp"], rules.Steps.Take(4));
        Assert.Equal(
            [
                "Callback Desk", "Callback Lamp", "Event Desk later", "Callback Desk", "Navigation Desk",
                "Mount Room", "Event Room who", "Event Calls who", "Mount OpenLedger", "Event OpenLedger",
            ],
            rules.Steps.Skip(4).Where(step => step.StartsWith("group", StringComparison.Ordinal)).Select(step => step["group ".Length..]));
    }

    [Fact]
    public async Task A_refused_event_fails_with_the_filters_message_and_a_refused_callback_is_skipped()
    {
        await StartAsync();
        var page = await OpenAsync(await ArriveAsync("ada"), "/desk");

        rules.Refuses = step => step.Kind == LiveStepKind.Callback || (step.EventName == "who" ? throw new LiveException("Pay first.") : false);

        var refusal = (await page.EventAsync("who")).Body!;
        Assert.Equal(("unauthorized", "Pay first."), ((string?)refusal["code"], (string?)refusal["message"]));
        await page.EventAsync("later");
        await page.EventAsync("$resync");
        Assert.Contains("group Callback Desk", rules.Steps.Last());
        Assert.Empty(Vault.Visits);
    }

    [Fact]
    public async Task A_refused_view_answers_403_and_a_refused_component_is_left_out()
    {
        await StartAsync();

        rules.Refuses = step => step.Target == typeof(Lamp);
        Assert.DoesNotContain("lamp is on", (await OpenAsync(new Visitor(null), "/desk?with=lamp")).Html);
        rules.Refuses = _ => throw new LiveException("Pay first.");
        var page = await FetchAsync(new(null), "/desk");

        Assert.Equal((HttpStatusCode.Forbidden, "Pay first."), (page.Response.StatusCode, page.Html));
    }

    [Fact]
    public async Task A_page_stays_where_it_was_when_its_new_URL_is_refused()
    {
        await StartAsync();
        var page = await OpenAsync(new Visitor(null), "/desk");

        rules.Refuses = step => step.Params["with"] == "lamp" && step.Kind == LiveStepKind.Navigation;

        Assert.Contains("redirect", $"{await page.EventAsync("$go", new { url = "/desk?with=lamp" })}");
        Assert.DoesNotContain("lamp is on", $"{await page.EventAsync("who")}{await page.JoinAsync()}");
    }

    [Fact]
    public async Task A_filter_can_end_a_page_and_a_membership_when_the_users_claims_change()
    {
        await StartAsync();
        var page = await OpenAsync(await ArriveAsync("ada"), "/desk");
        await page.Client.JoinAsync("channel", new { name = "room:1" });
        rules.Refuses = step => !step.Context.User.IsInRole("admin");

        Roles["ada"] = "staff";
        await Connections.All.RevalidateAsync();

        Assert.Equal(("unauthorized", "unauthorized"), ((await EndOfJoinAsync(page.Client)).Code, (await EndOfJoinAsync(page.Client)).Code));
    }

    [Theory]
    [InlineData("handler", "Event")]
    [InlineData("callback", "Callback")]
    [InlineData("render", "Failure")]
    [InlineData("work", "Failure")]
    [InlineData("component", "Mount")]
    public async Task A_filter_sees_each_exception_once(string where, string kind)
    {
        await StartAsync();
        var page = await OpenAsync(new Visitor(null), "/desk");

        await page.EventAsync("break", new { where });

        await Wait.UntilAsync(() => !rules.Errors.IsEmpty);
        await page.EventAsync("break", new { where = "nowhere" });
        Assert.Equal([$"{kind} {where}"], rules.Errors);
    }

    Task<TestApp> StartAsync(Action<TandemOptions>? configure = null) => StartGuardedAsync(
        app =>
        {
            app.Use((context, next) =>
            {
                context.Items["tenant"] = context.Request.Headers["X-Tenant"].ToString();
                return next(context);
            });
            app.MapGet("/plain", (Tenant tenant) => $"{tenant}");
            var group = app.MapGroup("").AddFilter<GroupFilter>();
            group.MapLive<Desk>("/desk");
            group.MapChannel<Room>("room:{id}");
            group.MapCalls<Calls>();
            group.MapSynced<OpenLedger>("ledger");
        },
        builder => builder.Services.AddSingleton(rules).AddScoped<Tenant>().AddTandem().AddFilter<AppFilter>(),
        options =>
        {
            options.KeepFromRequest = (context, items) => items["tenant"] = (string)context.Items["tenant"]!;
            configure?.Invoke(options);
        });

    sealed class Rules
    {
        public ConcurrentQueue<string> Steps { get; } = new();

        public ConcurrentQueue<string> Errors { get; } = new();

        public Func<LiveStep, bool> Refuses { get; set; } = _ => false;

        public void Note(string filter, LiveStep step) => Steps.Enqueue($"{filter} {step.Kind} {step.Target.Name} {step.EventName}".TrimEnd());
    }

    sealed class AppFilter(Rules rules) : ILiveFilter
    {
        public async ValueTask InvokeAsync(LiveStep step, Func<ValueTask> next)
        {
            try
            {
                rules.Note("app", step);
                await next();
            }
            catch (IOException exception)
            {
                rules.Errors.Enqueue($"{step.Kind} {exception.Message}");
                throw;
            }
        }
    }

    sealed class GroupFilter(Rules rules) : ILiveFilter
    {
        public ValueTask InvokeAsync(LiveStep step, Func<ValueTask> next)
        {
            rules.Note("group", step);
            return rules.Refuses(step) ? default : next();
        }
    }

    sealed class Tenant(LiveContext context)
    {
        public override string ToString() =>
            $"{context.User.Claims.FirstOrDefault()?.Value} at {context.Items["tenant"]} on {context.Host.Host}{(context.Connection is null ? "" : " connected")}";
    }

    sealed partial class Desk(Tenant tenant, Vault vault) : LiveView
    {
        readonly string seen = $"{tenant}";
        string? broken;

        [LiveEvent] string Who(Tenant ofEvent) => $"{ofEvent}";

        [LiveEvent] void Complain(Tenant ofEvent) => throw new LiveException($"{ofEvent} complains");

        [LiveEvent] void Later() => Post(() => vault.Open("callback"));

        [LiveEvent]
        void Break(string where)
        {
            broken = where == "handler" ? throw new IOException(where) : where;
            if (where == "callback")
            {
                Post(() => throw new IOException(where));
            }
            else if (where == "work")
            {
                Start<int>(_ => throw new IOException(where));
            }
        }

        protected override Html Render()
        {
            var where = Interlocked.Exchange(ref broken, null);
            return $"""
                <p>{(where == "render" ? throw new IOException(where) : seen)}</p>
                {Html.If(Params["with"] == "lamp" || where == "component", Html.Component<Lamp>("lamp", lamp => lamp.IsBroken = where == "component"))}
                """;
        }
    }

    sealed class Lamp : LiveComponent
    {
        public bool IsBroken { get; set; }

        protected internal override ValueTask MountAsync() => IsBroken ? throw new IOException("component") : default;

        protected override Html Render() => $"<b>lamp is on</b>";
    }

    sealed partial class Room(Tenant tenant) : LiveChannel
    {
        protected internal override ValueTask<object?> JoinAsync() => new($"{tenant}");

        [LiveEvent] string Who(Tenant ofEvent) => $"{ofEvent}";
    }

    sealed partial class Calls(Tenant tenant)
    {
        [LiveEvent] string Who(Tenant ofEvent) => ofEvent == tenant ? $"{tenant}" : "another scope";
    }
}
