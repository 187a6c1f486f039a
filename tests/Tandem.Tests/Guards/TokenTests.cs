using System.Security.Claims;
using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Tandem.Tests.Guards;

/// <summary>JSON web tokens that last 20 seconds, with a clock skew of 10.</summary>
public sealed class TokenTests : GuardTest
{
    readonly SymmetricSecurityKey key = new(RandomNumberGenerator.GetBytes(32));
    bool isRevoked;

    public TokenTests() => StopClock();

    [Fact]
    public async Task A_token_holds_within_the_clock_skew_and_no_longer()
    {
        await StartAsync();
        var ada = Bearer("ada", "admin");
        var client = await ConnectAsync(ada);

        Clock.PassSeconds(21);
        await client.EndedAsync();
        var resumed = await ConnectAsync(ada, client.ResumeHello());
        Assert.Equal(client.Id, resumed.Id);
        Clock.PassSeconds(5);
        Assert.False((await resumed.EventAsync(0, "fetch")).IsFailure);

        Clock.PassSeconds(6);
        await resumed.EndedAsync();
        Assert.Equal("signed-out", (await ConnectAsync(ada, resumed.ResumeHello())).Welcome.Code);
    }

    [Fact]
    public async Task A_token_that_is_past_its_end_but_within_the_skew_opens_a_connection()
    {
        await StartAsync();
        var ada = Bearer("ada", "admin");
        Clock.PassSeconds(22);

        Assert.False((await (await ConnectAsync(ada)).EventAsync(0, "fetch")).IsFailure);
    }

    [Fact]
    public async Task A_client_that_cannot_resume_keeps_its_socket_until_the_skew_has_passed()
    {
        await StartAsync();
        var socket = await Own(new ForeignSocket()).OpenAsync(App, "/htmx/lobby", Bearer("ada", "admin"));

        Clock.PassSeconds(25);
        Assert.Contains(Vault.Secret, await socket.AskAsync("""{"live-event":"take"}"""));
        Clock.PassSeconds(7);

        await Wait.UntilAsync(() => Connections.All.OnThisNode() is []);
    }

    [Fact]
    public async Task A_fresh_token_with_fewer_rights_ends_the_joins_that_needed_them()
    {
        await StartAsync();
        var client = await ConnectAsync(Bearer("ada", "admin"));
        await client.JoinAsync("channel", new { name = "vault" });

        Clock.PassSeconds(21);
        await client.EndedAsync();
        var resumed = await ConnectAsync(Bearer("ada", "staff"), client.ResumeHello());

        Assert.Equal("unauthorized", (await EndOfJoinAsync(resumed)).Code);
    }

    [Fact]
    public async Task A_revoked_token_is_noticed_without_the_clients_help()
    {
        await StartAsync(options => options.RevalidationInterval = TimeSpan.FromSeconds(4));
        var client = await ConnectAsync(Bearer("ada", "admin"));

        isRevoked = true;
        Clock.PassSeconds(4);

        await client.EndedAsync();
        Assert.Equal(LiveTransports.None, Assert.Single(Connections.All.OnThisNode()).Transport);
    }

    [Fact]
    public async Task Two_users_of_tokens_in_one_browser_have_sessions_apart()
    {
        await StartAsync();
        var cookies = (await FetchAsync(new(null), "/")).Cookies;

        await (await SessionOfAsync("ada")).Store.SetAsync("theme", "dark");

        Assert.Empty(await (await SessionOfAsync("bob")).Store.KeysAsync());
        Assert.Equal("dark", await (await SessionOfAsync("ada")).Store.GetAsync<string>("theme"));

        async Task<LiveSession> SessionOfAsync(string name) => Connections.Find((await ConnectAsync(Bearer(name, "staff") with { Cookies = cookies })).Id!)!.Session;
    }

    Visitor Bearer(string name, string role) => new(name)
    {
        Headers =
        {
            ["Authorization"] = "Bearer " + new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
            {
                Issuer = "tests",
                Audience = "tests",
                Subject = new([new("sub", name), new(ClaimTypes.Role, role)]),
                Expires = Clock.GetUtcNow().UtcDateTime.AddSeconds(20),
                SigningCredentials = new(key, SecurityAlgorithms.HmacSha256),
            }),
        },
    };

    Task<TestApp> StartAsync(Action<TandemOptions>? options = null) => StartGuardedAsync(
        app =>
        {
            app.MapCalls<DoorCalls>();
            app.MapChannel<DoorRoom>("vault");
            app.MapChannel<Lobby>("lobby");
            app.MapHtmxSocket("/htmx");
        },
        builder => builder.Services.AddAuthentication("Bearer").AddJwtBearer(jwt => jwt.TokenValidationParameters = new()
        {
            IssuerSigningKey = key,
            ValidIssuer = "tests",
            ValidAudience = "tests",
            ClockSkew = TimeSpan.FromSeconds(10),

            // The library's own rule, on the test's clock.
            LifetimeValidator = (_, expires, _, terms) => !isRevoked && expires + terms.ClockSkew >= Clock.GetUtcNow().UtcDateTime,
        }),
        options);
}
