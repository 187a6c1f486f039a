using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Tests.Guards;

/// <summary>A user's rights change while they are connected.</summary>
public abstract class StaleLoginContract : GuardTest
{
    public enum Occasion
    {
        Resume,
        Interval,
        Request,
    }

    protected StaleLoginContract() => StopClock();

    [Theory]
    [InlineData(Occasion.Resume)]
    [InlineData(Occasion.Interval)]
    [InlineData(Occasion.Request)]
    public async Task A_demoted_user_loses_each_join_that_needs_the_right_and_keeps_the_others(Occasion occasion)
    {
        await StartSiteAsync();
        var page = await OpenAsync(await ArriveAsync("ada"), "/hall?with=safe");
        var client = page.Client;
        var vault = await FetchAsync(new("ada") { Cookies = page.Cookies }, "/vault");
        int[] guarded =
        [
            (await client.JoinAsync("view", new { token = vault.Token })).Join,
            (await client.JoinAsync("channel", new { name = "vault" })).Join,
            (await client.JoinAsync("sync", LedgerJoin("vault"))).Join,
        ];
        var lobby = (await client.JoinAsync("channel", new { name = "lobby" })).Join;
        Assert.False((await client.EventAsync(0, "fetch")).IsFailure);
        await page.EventAsync("add");

        Roles["ada"] = "staff";
        client = await PassAsync(occasion, page);

        WireFrame[] ends = [await EndOfJoinAsync(client), await EndOfJoinAsync(client), await EndOfJoinAsync(client)];
        Assert.Equal(guarded, ends.Select(end => (int)end.Items[1]!).Order());
        Assert.All(ends, end => Assert.Equal("unauthorized", end.Code));
        var patch = await client.NextAsync(frame => frame.Type == 6 && frame.ToString().Contains("roles:staff;"));
        Assert.DoesNotContain(Vault.Secret, patch.ToString());
        Vault.Visits.Clear();
        Assert.Equal("unauthorized", (await client.EventAsync(0, "fetch")).Code);
        Assert.Equal("unauthorized", (await page.EventAsync("take")).Code);
        Assert.Equal("unauthorized", (await client.EventAsync(lobby, "take")).Code);
        Assert.Equal("roles:staff;", (string?)(await client.EventAsync(lobby, "roles")).Body);
        Assert.Contains("redirect", $"{await page.EventAsync("$go", new { url = "/vault", navigate = true })}");
        Assert.Equal(2, ValueOf(await page.EventAsync("add")));
        Assert.Empty(Vault.Visits);
    }

    [Theory]
    [InlineData(Occasion.Resume)]
    [InlineData(Occasion.Interval)]
    public async Task A_promoted_user_sees_what_was_withheld(Occasion occasion)
    {
        await StartSiteAsync();
        var page = await OpenAsync(await ArriveAsync("bob"), "/hall?with=safe");

        Roles["bob"] = "admin";
        var client = await PassAsync(occasion, page);

        Assert.Contains(Vault.Secret, $"{await client.PushAsync()}");
        Assert.False((await page.EventAsync("take")).IsFailure);
    }

    [Fact]
    public async Task Nothing_that_is_broadcast_after_a_resume_with_fewer_rights_arrives()
    {
        await StartSiteAsync();
        var page = await OpenAsync(await ArriveAsync("ada"), "/hall");
        await page.Client.JoinAsync("channel", new { name = "vault" });

        Roles["ada"] = "staff";
        await page.ResumeAsync();
        await App.Get<IChannels>().BroadcastAsync("vault", "news", Vault.Secret);

        await EndOfJoinAsync(page.Client);
        await page.EventAsync("add");
        Assert.DoesNotContain(page.Client.TakePassedOver(), frame => frame.ToString().Contains(Vault.Secret));
    }

    [Fact]
    public async Task A_user_whose_rights_are_unchanged_notices_nothing()
    {
        var checks = 0;
        await StartSiteAsync(app => app.Use((context, next) =>
        {
            // Claims that middleware adds must not be taken for a change.
            context.User.AddIdentity(new([new(ClaimTypes.Role, "pilot")]));
            checks += context.Request.Protocol == "HTTP/2" ? 1 : 0;
            return next(context);
        }));
        var page = await OpenAsync(await ArriveAsync("ada"), "/hall?with=safe");
        var lobby = (await page.Client.JoinAsync("channel", new { name = "lobby" })).Join;

        for (var round = 1; round <= 3; round++)
        {
            await PassAsync(Occasion.Interval, page);
            await Wait.UntilAsync(() => checks == round);
            Assert.Equal($$"""{"v":{{round}}}""", (await page.EventAsync("add")).Body!.ToJsonString());
        }

        Assert.Equal("roles:admin+pilot;", (string?)(await page.Client.EventAsync(lobby, "roles")).Body);
        Assert.Empty(page.Client.TakePassedOver());
        Assert.Equal(["component"], Vault.Visits);
    }

    [Fact]
    public async Task A_user_who_is_gone_is_cut_off_and_cannot_resume()
    {
        await StartSiteAsync();
        var page = await OpenAsync(await ArriveAsync("ada"), "/hall");

        Roles.TryRemove("ada", out _);
        await PassAsync(Occasion.Interval, page);

        await page.Client.EndedAsync();
        Assert.Equal("signed-out", (await page.ResumeAsync()).Code);
    }

    [Fact]
    public async Task A_login_by_a_scheme_that_only_a_policy_names_is_checked_too()
    {
        await StartSiteAsync(build: builder => builder.Services.AddAuthorizationBuilder().AddPolicy(Vault.Door, door => door.AddAuthenticationSchemes(ProxyScheme).RequireRole("admin")));
        var page = await OpenAsync(await ArriveAsync("ada", byProxy: true), "/vault");

        Roles["ada"] = "staff";
        await PassAsync(Occasion.Interval, page);

        Assert.Equal("unauthorized", (await EndOfJoinAsync(page.Client)).Code);
    }

    [Fact]
    public async Task A_policy_that_throws_ends_the_join_for_the_client_to_try_again()
    {
        var isBroken = false;
        await StartSiteAsync(build: builder => builder.Services.AddAuthorizationBuilder().AddPolicy(Vault.Door, door => door.RequireAssertion(_ => isBroken ? throw new IOException() : true)));
        var page = await OpenAsync(await ArriveAsync("ada"), "/vault");

        isBroken = true;
        await PassAsync(Occasion.Interval, page);

        Assert.True((bool)(await EndOfJoinAsync(page.Client)).Body!["rejoin"]!);
    }

    /// <summary>Returns the page's client from then on.</summary>
    async Task<WireClient> PassAsync(Occasion occasion, WirePage page)
    {
        if (occasion == Occasion.Resume)
        {
            await page.ResumeAsync();
        }
        else if (occasion == Occasion.Interval)
        {
            Clock.PassSeconds(4);
        }
        else
        {
            await Connections.OfUser("ada").RevalidateAsync();
        }

        return page.Client;
    }

    protected Task<TestApp> StartSiteAsync(Action<WebApplication>? map = null, Action<WebApplicationBuilder>? build = null) => StartGuardedAsync(
        app =>
        {
            map?.Invoke(app);
            app.MapLive<Hall>("/hall");
            app.MapLive<DoorPage>("/vault");
            app.MapChannel<Lobby>("lobby");
            app.MapChannel<DoorRoom>("vault");
            app.MapCalls<DoorCalls>();
            app.MapSynced<DoorLedger>("vault");
        },
        build,
        options => options.RevalidationInterval = TimeSpan.FromSeconds(4));
}

public sealed class StaleLoginOnWebSocketTests : StaleLoginContract;

public sealed class StaleLoginOnServerSentEventsTests : StaleLoginContract
{
    protected override LiveTransports Transport => LiveTransports.ServerSentEvents;

    [Fact]
    public async Task A_request_with_other_claims_replaces_the_transport_before_its_event_runs()
    {
        await StartSiteAsync();
        var page = await OpenAsync(await ArriveAsync("ada"), "/hall");

        Roles["ada"] = "staff";
        await page.Client.SendAsync(6, page.Client.Seq + 1, page.Client.Received, page.Join, "take");

        await page.Client.EndedAsync();
        await page.ResumeAsync();
        Assert.Equal("unauthorized", (await page.EventAsync("take")).Code);
        Assert.Empty(Vault.Visits);
    }

    [Fact]
    public async Task Claims_that_differ_in_each_request_replace_no_transport()
    {
        await StartSiteAsync(app => app.Use((context, next) =>
        {
            context.User.AddIdentity(new([new("seen", Guid.NewGuid().ToString())]));
            return next(context);
        }));

        Assert.Equal(1, ValueOf(await (await OpenAsync(await ArriveAsync("ada"), "/hall")).EventAsync("add")));
    }
}
