using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Tests.Guards;

/// <summary>ASP.NET Core Identity on SQLite, with its own and Tandem's default intervals.</summary>
public sealed partial class IdentityTests : GuardTest
{
    const string Password = "Corr3ct-horse";

    readonly SqliteConnection database = new($"Data Source={Guid.NewGuid()};Mode=Memory;Cache=Shared");

    public IdentityTests()
    {
        StopClock();
        Own(database).Open();
    }

    [Fact]
    public async Task A_role_that_is_taken_away_ends_the_admin_page_within_the_interval()
    {
        var ada = await StartAsync();
        var (vault, hall) = (await OpenAsync(ada, "/vault"), await OpenAsync(ada, "/hall"));

        await ChangeAsync((users, user) => users.RemoveFromRoleAsync(user, "admin"));
        PassHalfAnHour();

        Assert.Equal("unauthorized", (await EndOfJoinAsync(vault.Client)).Code);
        Assert.Contains("roles:;", $"{await hall.PushAsync()}");
        Assert.Equal("unauthorized", (await hall.EventAsync("take")).Code);
    }

    [Theory]
    [InlineData("/hall")]
    [InlineData("/named")]
    public async Task A_password_reset_signs_the_open_page_out_within_the_interval(string path)
    {
        var page = await OpenAsync(await StartAsync(), path);

        await ChangeAsync(async (users, user) => await users.ResetPasswordAsync(user, await users.GeneratePasswordResetTokenAsync(user), "An0ther-horse"));
        PassHalfAnHour();

        Assert.Equal("signed-out", (await page.Client.CloseFrameAsync()).Code);
        Assert.DoesNotContain(App.Logs.Entries, entry => entry.Exception is InvalidOperationException);
    }

    [Fact]
    public async Task Navigating_to_a_view_that_names_the_cookie_scheme_judges_the_login_without_a_fault()
    {
        var ada = await StartAsync(options => options.RevalidationInterval = TimeSpan.FromDays(1));
        var (stays, goes) = (await OpenAsync(ada, "/hall"), await OpenAsync(ada, "/hall"));
        PassHalfAnHour();

        Assert.Contains(Vault.Secret, $"{await stays.EventAsync("go", new { url = "/named" })}");
        await ChangeAsync((users, user) => users.UpdateSecurityStampAsync(user));
        await goes.Client.SendNumberedAsync(6, goes.Join, "go", new { url = "/named" });

        Assert.Equal("signed-out", (await goes.Client.CloseFrameAsync()).Code);
        Assert.DoesNotContain(App.Logs.Entries, entry => entry.Exception is InvalidOperationException);
    }

    [Theory]
    [InlineData("in the first response")]
    [InlineData("after a navigation")]
    [InlineData("after a remount")]
    public async Task A_layouts_plain_form_signs_out_with_an_antiforgery_token(string when)
    {
        var ada = await StartAsync();
        var page = await OpenAsync(ada, when == "after a navigation" ? "/hall" : "/framed");
        var markup = when == "in the first response" ? page.Html : $"{(when == "after a remount" ? await page.JoinAsync() : await page.EventAsync("go", new { url = "/framed" }))}";

        var (without, _) = await PostAsync(ada, "/logout", new() { ["returnUrl"] = "/" });
        var (with, _) = await PostAsync(ada, "/logout", new() { ["returnUrl"] = "/", ["__RequestVerificationToken"] = Token().Match(markup).Groups[1].Value });

        Assert.Equal((HttpStatusCode.BadRequest, HttpStatusCode.Found), (without, with));
        Assert.Equal("signed-out", (await page.Client.CloseFrameAsync()).Code);
        Assert.False(page.Response.Headers.CacheControl!.NoStore || page.Response.Headers.Contains("X-Frame-Options"));
    }

    [GeneratedRegex("""__RequestVerificationToken"(?: value=|,)"([\w-]+)""")]
    private static partial Regex Token();

    /// <summary>In one step, in which no heartbeat is missed.</summary>
    void PassHalfAnHour() => Clock.Advance(TimeSpan.FromMinutes(30.5));

    async Task ChangeAsync(Func<UserManager<IdentityUser>, IdentityUser, Task<IdentityResult>> change)
    {
        await using var scope = App.Services.CreateAsyncScope();
        var users = scope.ServiceProvider.GetRequiredService<UserManager<IdentityUser>>();
        Assert.True((await change(users, await users.FindByNameAsync("ada") ?? new("ada"))).Succeeded);
    }

    async Task<Visitor> StartAsync(Action<TandemOptions>? configure = null)
    {
        await StartAsync(
            options =>
            {
                (options.HeartbeatInterval, options.HeartbeatTimeout) = (TimeSpan.FromHours(1), TimeSpan.FromHours(2));
                configure?.Invoke(options);
            },
            builder =>
            {
                builder.Services.AddSingleton(Vault).AddAntiforgery().AddDbContext<IdentityDbContext>(db => db.UseSqlite(database.ConnectionString));
                builder.Services.AddIdentity<IdentityUser, IdentityRole>().AddEntityFrameworkStores<IdentityDbContext>().AddDefaultTokenProviders();
                builder.Services.AddAuthorizationBuilder().AddPolicy(Vault.Door, door => door.RequireRole("admin"));
            },
            app =>
            {
                app.UseAntiforgery();
                app.MapGet("/login", (SignInManager<IdentityUser> signIns) => signIns.PasswordSignInAsync("ada", Password, false, false));
                app.MapPost("/logout", async (SignInManager<IdentityUser> signIns, [FromForm] string returnUrl) =>
                {
                    await signIns.SignOutAsync();
                    return Results.LocalRedirect(returnUrl);
                });
                app.MapLive<Hall>("/hall");
                app.MapLive<Hall>("/framed").WithLayout(page => $"""<form method="post" action="/logout">{Html.AntiForgeryToken()}</form>{page.Content}""");
                app.MapLive<DoorPage>("/vault");
                app.MapLive<OpenPage>("/named").RequireAuthorization(new AuthorizeAttribute { AuthenticationSchemes = IdentityConstants.ApplicationScheme });
            });
        await using (var scope = App.Services.CreateAsyncScope())
        {
            await scope.ServiceProvider.GetRequiredService<IdentityDbContext>().Database.EnsureCreatedAsync();
            await scope.ServiceProvider.GetRequiredService<RoleManager<IdentityRole>>().CreateAsync(new("admin"));
        }

        await ChangeAsync((users, user) => users.CreateAsync(user, Password));
        await ChangeAsync((users, user) => users.AddToRoleAsync(user, "admin"));
        var ada = new Visitor("ada");
        await GetAsync("/login", ada.Cookies);
        return ada;
    }
}
