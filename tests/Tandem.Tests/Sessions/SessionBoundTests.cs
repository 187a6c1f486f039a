using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Tandem.Bounds;

namespace Tandem.Tests.Sessions;

/// <summary>Both local stores, each with room for 400,000 bytes.</summary>
public abstract class SessionBoundTests(bool inFiles) : IAsyncLifetime
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("tandem-sessions-");
    private TestApp app = null!;

    public async ValueTask InitializeAsync() => app = await StartAsync();

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await app.DisposeAsync();
        folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData(false, 4_000)]
    [InlineData(true, 70_000)]
    public async Task A_flood_of_sessions_pushes_out_its_own_and_neither_an_idle_nor_an_open_one(bool keepsCookies, int size)
    {
        using var metrics = new MetricRecorder(app);
        var idle = new CookieContainer();
        await GetAsync("/", idle);
        await GetAsync("/set/5000", idle);
        await using var open = await WirePage.OpenAsync(app.Url);
        await GetAsync("/set/6000", open.Cookies);

        var flood = Enumerable.Range(0, 600_000 / size).Select(_ => new CookieContainer()).ToArray();
        foreach (var cookies in flood)
        {
            await GetAsync($"/set/{size}", cookies);
            await (keepsCookies ? GetAsync("/get", cookies) : Task.CompletedTask);
        }

        Assert.Equal(("5000", "6000", "0"), (await GetAsync("/get", idle), await GetAsync("/get", open.Cookies), await GetAsync("/get", flood[0])));
        Assert.NotEmpty(metrics.Of("tandem.limit.drops"));
        Assert.Contains("was reached", Assert.Single(app.Logs.Problems).Message);
        Assert.InRange(folder.GetFiles("*", SearchOption.AllDirectories).Sum(file => file.Length), 0, 400_000);
    }

    [Fact]
    public async Task A_value_that_would_take_over_a_quarter_of_the_room_is_refused_and_the_old_one_stays()
    {
        var cookies = new CookieContainer();
        await GetAsync("/set/10", cookies);

        Assert.Equal(HttpStatusCode.InternalServerError, (await WirePage.FetchAsync(app.Url, "/set/100000", cookies)).Response.StatusCode);

        Assert.Equal("10", await GetAsync("/get", cookies));
        Assert.Contains(app.Logs.Problems, entry => entry.Exception is LiveException);
    }

    private async Task<string> GetAsync(string path, CookieContainer cookies) => (await WirePage.FetchAsync(app.Url, path, cookies)).Html;

    private Task<TestApp> StartAsync() => TestApp.StartAsync(
        app =>
        {
            app.MapLive<Blank>("/");
            app.MapGet("/set/{size}", async (HttpContext context, int size) => await context.GetLiveSession().Store.SetAsync("text", new string('x', size)));
            app.MapGet("/get", async (HttpContext context) => (await context.GetLiveSession().Store.GetAsync<string>("text"))?.Length ?? 0);
        },
        builder =>
        {
            var tandem = builder.Services.AddTandem(options =>
                (options.Limits.MemoryBytes, options.Limits.MaxSessionFileBytes) = (400_000 / Holder.Sessions.Percent * 100, 400_000));
            _ = inFiles ? tandem.UseFileStorage(folder.FullName) : null;
        });

    public sealed class InMemory() : SessionBoundTests(inFiles: false);

    public sealed class InFiles() : SessionBoundTests(inFiles: true)
    {
        [Fact]
        public async Task What_an_earlier_process_left_counts_too()
        {
            await app.DisposeAsync();
            app = await TestApp.StartAsync(_ => { }, builder => builder.Services.AddTandem().UseFileStorage(folder.FullName));
            for (var index = 0; index < 10; index++)
            {
                await app.Get<ISessionStore>().SetAsync($"{index}", "a", new byte[80_000], TimeSpan.FromDays(1));
            }

            await app.DisposeAsync();
            app = await StartAsync();

            await Wait.UntilAsync(() => folder.GetDirectories("*.session").Length == 3);
        }
    }

    private sealed class Blank : LiveView
    {
        protected override Html Render() => $"<p></p>";
    }
}
