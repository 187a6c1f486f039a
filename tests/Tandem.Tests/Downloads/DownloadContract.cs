using System.Globalization;
using System.IO.Compression;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Tandem.Tests.Views;

namespace Tandem.Tests.Downloads;

/// <summary>Each test runs with the browser's request on the page's own node, and on another.</summary>
public abstract partial class DownloadContract(bool isRelayed) : IAsyncLifetime
{
    private readonly Journal journal = [];
    private readonly Progress progress = new();
    private readonly FakeTimeProvider clock = new();
    private readonly CookieContainer cookies = new();
    private TestApp app = null!;
    private TestApp entry = null!;
    private WirePage page = null!;

    public async ValueTask InitializeAsync()
    {
        var backplane = isRelayed ? new SharedBackplane() : null;
        app = await StartAsync();
        entry = isRelayed ? await StartAsync() : app;
        page = await WirePage.OpenAsync(app.Url, cookies: cookies);

        Task<TestApp> StartAsync() => TestApp.StartAsync(
            app =>
            {
                app.Use((context, next) =>
                {
                    CultureInfo.CurrentCulture = new(context.Request.Path == "/" ? "de" : "en");
                    return next(context);
                });
                app.MapLive<Exports>("/");
            },
            builder =>
            {
                builder.Services.AddSingleton(journal).AddSingleton(progress).AddSingleton<TimeProvider>(clock).AddScoped<Database>();
                backplane?.AddTo(builder.Services);
            });
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await page.DisposeAsync();
        await app.DisposeAsync();
        await (isRelayed ? entry.DisposeAsync() : default);
    }

    [Fact]
    public async Task A_file_goes_to_its_own_session_once()
    {
        var url = await OfferAsync("text", new { name = "../Grüße\r\n\"1\".csv" });

        using var stranger = await GetAsync(url, new());
        using var own = await GetAsync(url);
        var text = await own.Content.ReadAsStringAsync();
        using var again = await GetAsync(url);

        Assert.Equal([HttpStatusCode.Gone, HttpStatusCode.OK, HttpStatusCode.Gone], [stranger.StatusCode, own.StatusCode, again.StatusCode]);
        Assert.Equal(("1,5", "text/csv"), (text, own.Content.Headers.ContentType!.ToString()));
        Assert.Equal(("attachment", ".._Grüße__\"1\".csv"), (own.Content.Headers.ContentDisposition!.DispositionType, own.Content.Headers.ContentDisposition.FileNameStar));
        Assert.True(own.Headers.CacheControl!.NoStore);
    }

    [Fact]
    public async Task The_services_of_the_handler_and_the_view_last_until_the_file_is_written_though_the_page_has_gone()
    {
        var url = await OfferAsync("text", new { name = "a.csv" });
        await page.Client.SendAsync(3);
        await journal.HasAsync("unmounted");

        using var response = await GetAsync(url);

        Assert.Equal("1,5", await response.Content.ReadAsStringAsync());
        await Wait.UntilAsync(() => journal.Count == 4);
        Assert.Equal(["unmounted", "written", "disposed", "disposed"], journal);
    }

    [Fact]
    public async Task The_writer_keeps_to_the_readers_pace_while_the_page_goes_on_and_is_cancelled_with_the_request()
    {
        var response = await GetAsync(await OfferAsync("endless"));
        var body = await response.Content.ReadAsStreamAsync();

        for (var megabytes = 1; megabytes <= 32; megabytes++)
        {
            await body.ReadExactlyAsync(new byte[1 << 20]);
            Assert.False((await page.EventAsync("click")).IsFailure);

            // The sockets' own buffers hold some megabytes.
            Assert.InRange(progress.Megabytes, megabytes - 1, megabytes + 16);
        }

        response.Dispose();
        await journal.HasAsync("cancelled");
        Assert.Empty(app.Logs.Problems);
    }

    [Fact]
    public async Task A_synchronous_writer_works_and_so_does_an_empty_file()
    {
        using var zipped = await GetAsync(await OfferAsync("zip"));
        using var empty = await GetAsync(await OfferAsync("nothing"));

        using var archive = new ZipArchive(new MemoryStream(await zipped.Content.ReadAsByteArrayAsync()));
        Assert.Equal(500_000, Assert.Single(archive.Entries).Length);
        Assert.Equal((HttpStatusCode.OK, ""), (empty.StatusCode, await empty.Content.ReadAsStringAsync()));
    }

    [Fact]
    public async Task A_failure_half_way_cuts_the_response_off_and_tells_the_page()
    {
        using var response = await GetAsync(await OfferAsync("half"));
        Assert.Equal(HttpStatusCode.OK, response.StatusCode);

        progress.Gate.SetResult();

        await Assert.ThrowsAsync<HttpRequestException>(() => response.Content.ReadAsStringAsync());
        Assert.Equal("half.csv could not be downloaded.", await ErrorAsync());
        Assert.Equal("secret", Assert.Single(app.Logs.Problems).Exception!.Message);
    }

    [Theory]
    [InlineData("1.0")]
    [InlineData("1.1")]
    public async Task A_failure_half_way_shows_through_nginx(string version)
    {
        await using var nginx = await Nginx.StartAsync([entry.Url], $"proxy_http_version {version};");
        using var response = await GetAsync(new Uri(nginx.Url, await OfferAsync("half")).AbsoluteUri);

        progress.Gate.SetResult();

        await Assert.ThrowsAsync<HttpRequestException>(() => response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_failure_before_the_first_byte_is_an_error_status()
    {
        using var response = await GetAsync(await OfferAsync("locked"));

        Assert.Equal((HttpStatusCode.InternalServerError, null), (response.StatusCode, response.Content.Headers.ContentDisposition));
        Assert.Equal("This report is locked.", await ErrorAsync());
    }

    [Fact]
    public async Task A_file_that_is_not_fetched_expires_without_being_written()
    {
        var url = await OfferAsync("text", new { name = "a.csv" });

        for (var step = 0; step < 9; step++)
        {
            await page.EventAsync("$resync");
            clock.PassSeconds(10);
        }

        await journal.HasAsync("disposed");
        Assert.Equal("a.csv could not be downloaded.", await ErrorAsync());
        Assert.Equal(HttpStatusCode.Gone, (await GetAsync(url)).StatusCode);
        Assert.DoesNotContain("written", journal);
    }

    [Fact]
    public async Task Beyond_32_waiting_files_the_oldest_is_dropped()
    {
        List<string> urls = [];
        while (urls.Count < 33)
        {
            urls.Add(await OfferAsync("nothing"));
        }

        Assert.Equal((HttpStatusCode.Gone, HttpStatusCode.OK), ((await GetAsync(urls[0])).StatusCode, (await GetAsync(urls[1])).StatusCode));
    }

    [Theory]
    [InlineData("x")]
    [InlineData("AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA")]
    [InlineData("AAAAAAAAAAAAAAAA%20AAAAAAAAAAAAAAAAA")]
    public async Task A_made_up_ticket_is_gone(string ticket) => Assert.Equal(HttpStatusCode.Gone, (await GetAsync($"/_tandem/download/{ticket}")).StatusCode);

    [Theory]
    [InlineData(" ", "text/csv")]
    [InlineData("a.csv", "csv")]
    [InlineData("a.csv", "text/csv\r\nSet-Cookie: a=b")]
    public async Task A_bad_name_or_type_fails_the_handler(string name, string type)
    {
        Assert.True((await page.EventAsync("text", new { name, type })).IsFailure);
        Assert.IsAssignableFrom<ArgumentException>(Assert.Single(app.Logs.Problems).Exception);
    }

    private async Task<string> OfferAsync(string name, object? payload = null) => (string)(await page.EventAsync(name, payload)).Body!["c"]![0]![1]!;

    private async Task<string?> ErrorAsync() => (string?)(await page.PushAsync()).Body!["c"]![0]![1]!["message"];

    private Task<HttpResponseMessage> GetAsync(string url, CookieContainer? others = null) =>
        new HttpClient(new SocketsHttpHandler { CookieContainer = others ?? cookies, MaxResponseDrainSize = 0 }).GetAsync(entry.At(url), HttpCompletionOption.ResponseHeadersRead);

    internal sealed class Progress
    {
        public int Megabytes { get; set; }

        public TaskCompletionSource Gate { get; } = new();
    }

    internal sealed class Database(Journal journal) : IDisposable
    {
        public void Dispose() => journal.Enqueue("disposed");
    }

    internal sealed partial class Exports(Journal journal, Progress progress, Database ofView) : LiveView
    {
        private int clicks;

        protected internal override ValueTask UnmountAsync()
        {
            journal.Enqueue("unmounted");
            return default;
        }

        protected override Html Render() => $"{clicks}";

        [LiveEvent]
        private void Click() => clicks++;

        [LiveEvent]
        private void Text(Database ofEvent, string name, string type = "text/csv") => Download(name, type, async (stream, _) =>
        {
            Assert.NotSame(ofView, ofEvent);
            await using var writer = new StreamWriter(stream);
            await writer.WriteAsync($"{1.5}");
            journal.Enqueue("written");
        });

        [LiveEvent]
        private void Nothing() => Download("empty.txt", "text/plain", (_, _) => Task.CompletedTask);

        [LiveEvent]
        private void Locked() => Download("report.pdf", "application/pdf", (_, _) => throw new LiveException("This report is locked."));

        [LiveEvent]
        private void Endless() => Download("zeros.bin", "application/octet-stream", async (stream, token) =>
        {
            token.Register(() => journal.Enqueue("cancelled"));
            for (var block = new byte[1 << 20]; ; progress.Megabytes++)
            {
                await stream.WriteAsync(block, CancellationToken.None);
            }
        });

        [LiveEvent]
        private void Zip() => Download("all.zip", "application/zip", (stream, _) =>
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Create);
            using var file = archive.CreateEntry("noise").Open();
            file.Write(System.Security.Cryptography.RandomNumberGenerator.GetBytes(500_000));
            return Task.CompletedTask;
        });

        [LiveEvent]
        private void Half() => Download("half.csv", "text/csv", async (stream, token) =>
        {
            await using var closing = stream;
            await stream.WriteAsync("a,b\n"u8.ToArray(), token);
            await progress.Gate.Task;
            throw new InvalidOperationException("secret");
        });
    }
}

public sealed class DownloadsOnOneNode() : DownloadContract(isRelayed: false);

public sealed class DownloadsAcrossNodes() : DownloadContract(isRelayed: true);
