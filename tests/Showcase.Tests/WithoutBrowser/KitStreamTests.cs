using Tandem;
using Tandem.Testing;

namespace Showcase.Tests.WithoutBrowser;

/// <summary>Downloads and streams in the testing kit.</summary>
public sealed partial class KitStreamTests : IAsyncLifetime
{
    private TestBrowser browser = null!;

    public async ValueTask InitializeAsync() => browser = await TestBrowser.StartAsync(app =>
    {
        app.MapLive<Reports>("/");
        app.MapLive<Reports>("/http").WithHttpOnly();
        app.MapChannel<Numbers>("numbers");
    });

    public ValueTask DisposeAsync() => browser.DisposeAsync();

    [Theory]
    [InlineData("/")]
    [InlineData("/http")]
    public async Task A_components_file_is_fetched_and_the_page_goes_on(string url)
    {
        var page = await browser.OpenAsync(url);

        await page.ClickTextAsync("Export");
        var file = await page.DownloadAsync();
        await page.ClickTextAsync("Export and count");

        Assert.Equal(("a.csv", "text/csv", "a,b"), (file.Name, file.ContentType, file.Text));
        Assert.Equal(("1", "a,b"), (page.Text("output"), (await page.DownloadAsync()).Text));
    }

    [Fact]
    public async Task A_download_works_after_a_remount_and_one_that_breaks_throws()
    {
        var page = await browser.OpenAsync("/");
        await page.RemountAsync();

        await page.ClickTextAsync("Break");

        await Assert.ThrowsAsync<HttpRequestException>(page.DownloadAsync);
    }

    [Fact]
    public async Task A_members_stream_is_read_beside_its_other_events()
    {
        var member = await browser.JoinAsync("numbers");

        await foreach (var number in member.StreamAsync<int>("range", new { count = int.MaxValue }))
        {
            Assert.Equal(2 * number, await member.SendAsync<int>("twice", new { number }));
            if (number == 3)
            {
                break;
            }
        }

        Assert.Equal(Enumerable.Range(0, 300), await member.StreamAsync<int>("range", new { count = 300 }).ToListAsync());
    }

    private sealed class Reports : LiveView
    {
        protected override Html Render() => Html.Component<Exporter>("exporter");
    }

    private sealed partial class Exporter : LiveComponent
    {
        [Keep] private int count;

        protected override Html Render() => $"""
            <form live-submit="export"><button>Export</button></form>
            <form live-submit="count"><button>Export and count</button></form>
            <button live-click="break">Break</button><output>{count}</output>
            """;

        [LiveEvent]
        private void Export() => Download("a.csv", "text/csv", (stream, token) => stream.WriteAsync("a,b"u8.ToArray(), token).AsTask());

        [LiveEvent]
        private void Count()
        {
            count++;
            Export();
        }

        [LiveEvent]
        private void Break() => Download("a.csv", "text/csv", async (stream, token) =>
        {
            await stream.WriteAsync(new byte[1_000_000], token);
            throw new InvalidOperationException();
        });
    }

    private sealed partial class Numbers : LiveChannel
    {
        [LiveEvent] private IAsyncEnumerable<int> Range(int count) => AsyncEnumerable.Range(0, count);

        [LiveEvent] private int Twice(int number) => 2 * number;
    }
}
