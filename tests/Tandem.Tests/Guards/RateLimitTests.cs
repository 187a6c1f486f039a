using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Tests.Guards;

/// <summary>The policy "two" allows two uses a day, however they come.</summary>
public sealed partial class RateLimitTests : GuardTest
{
    [Theory]
    [InlineData("", "/limited")]
    [InlineData("", "/marked")]
    [InlineData("/shop", "/limited")]
    public async Task Requests_and_live_navigations_share_one_limit(string pathBase, string path)
    {
        await StartAsync();
        var (visitor, url) = (new Visitor(null), pathBase + path);
        await OpenAsync(visitor, url);

        var second = await (await OpenAsync(visitor, $"{pathBase}/hall")).EventAsync("$go", new { url, navigate = true });
        var third = await (await OpenAsync(visitor, $"{pathBase}/hall")).EventAsync("$go", new { url, navigate = true });

        Assert.Contains(Vault.Secret, $"{second}");
        Assert.Contains($"""["redirect","{url}"]""", $"{third}");
        Assert.Equal(HttpStatusCode.TooManyRequests, (await FetchAsync(visitor, url)).Response.StatusCode);
        Assert.Equal(2, Vault.Visits.Count);
    }

    [Fact]
    public async Task A_change_of_the_URL_and_a_remount_count_and_a_resume_does_not()
    {
        await StartAsync();
        var page = await OpenAsync(new Visitor(null), "/limited");
        await page.ResumeAsync();

        Assert.DoesNotContain("redirect", $"{await page.EventAsync("$go", new { url = "/limited?page=2" })}");
        Assert.Contains("redirect", $"{await page.EventAsync("$go", new { url = "/limited?page=3" })}");
        Assert.Equal("limit", (await page.JoinAsync()).Code);
    }

    [Theory]
    [InlineData("channel")]
    [InlineData("sync")]
    [InlineData("call")]
    [InlineData("handler")]
    public async Task Joins_calls_and_handlers_are_limited_too(string way)
    {
        await StartAsync();
        var page = await OpenAsync(new Visitor(null), "/search");
        var codes = new List<string?>();

        for (var use = 0; use < 3; use++)
        {
            var answer = way switch
            {
                "call" => await page.Client.EventAsync(0, "fetch"),
                "handler" => await page.EventAsync("find"),
                _ => (await page.Client.JoinAsync(way, LedgerJoin("limited"))).Answer,
            };
            codes.Add(answer.IsFailure ? answer.Code : null);
        }

        Assert.Equal([null, null, "limit"], codes);
    }

    [Fact]
    public async Task The_global_limiter_counts_a_navigation_to_another_view()
    {
        await StartAsync(limits => limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
            RateLimitPartition.GetFixedWindowLimiter(context.Request.Path.Value!, _ => new() { PermitLimit = 1, Window = TimeSpan.FromDays(1) })));
        await FetchAsync(new(null), "/search");

        Assert.Contains("redirect", $"{await (await OpenAsync(new Visitor(null), "/hall")).EventAsync("go", new { url = "/search" })}");
    }

    [Theory]
    [InlineData("admin.test", false)]
    [InlineData("*.test", false)]
    [InlineData("127.0.0.1:1", false)]
    [InlineData("127.0.0.1", true)]
    [InlineData("*:*", true)]
    public async Task A_required_host_holds_for_what_routing_never_sees(string host, bool isIn)
    {
        await StartGuardedAsync(app =>
        {
            var group = app.MapGroup("").RequireHost(host);
            group.MapChannel<OpenRoom>("vault");
            group.MapCalls<OpenCalls>();
        });
        var client = await ConnectAsync(new Visitor(null));

        Assert.Equal((isIn, isIn), (!(await client.JoinAsync("channel", new { name = "vault" })).Answer.IsFailure, !(await client.EventAsync(0, "fetch")).IsFailure));
    }

    Task<TestApp> StartAsync(Action<RateLimiterOptions>? configure = null) => StartGuardedAsync(
        app =>
        {
            app.UsePathBase("/shop").UseRouting().UseAuthentication().UseRateLimiter().UseAuthorization();
            app.MapLive<Hall>("/hall");
            app.MapLive<Marked>("/marked");
            app.MapLive<Search>("/search");
            var limited = app.MapGroup("").RequireRateLimiting("two");
            limited.MapLive<OpenPage>("/limited");
            limited.MapChannel<OpenRoom>("limited");
            limited.MapSynced<OpenLedger>("limited");
            limited.MapCalls<OpenCalls>();
        },
        builder => builder.Services.AddRateLimiter(limits =>
        {
            limits.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
            limits.AddFixedWindowLimiter("two", window => (window.PermitLimit, window.Window) = (2, TimeSpan.FromDays(1)));
            configure?.Invoke(limits);
        }));

    [EnableRateLimiting("two")]
    sealed class Marked(Vault vault) : OpenPage(vault);

    sealed partial class Search : LiveView
    {
        [LiveEvent, EnableRateLimiting("two")] void Find() { }

        protected override Html Render() => $"<p></p>";
    }
}
