using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Tests.Views;

namespace Tandem.Tests.Uploads;

/// <summary>What a field knows of its files besides their bytes: their total size, and when each was last changed.</summary>
public sealed partial class TotalSizeTests : IAsyncLifetime
{
    private readonly Journal journal = [];
    private TestApp app = null!;

    public async ValueTask InitializeAsync() => app = await TestApp.StartAsync<Attachments>(builder => builder.Services.AddSingleton(journal));

    public ValueTask DisposeAsync() => app.DisposeAsync();

    [Fact]
    public async Task A_file_that_passes_the_total_is_refused_until_another_is_removed()
    {
        await using var page = await WirePage.OpenAsync(app.Url);

        await PickAsync(page, new { id = "a", name = "a", size = 60 }, new { id = "b", name = "b", size = 41 }, new { id = "c", name = "c", size = 40 });
        Assert.Equal("a: b:The files together may not be larger than 100 bytes. c:", await ReadAsync(page, "errors"));

        await page.EventAsync("$upload-cancel", new { id = "a" });
        await page.EventAsync("$upload-retry", new { id = "b" });
        Assert.Equal("b: c:", await ReadAsync(page, "errors"));
    }

    [Fact]
    public async Task The_total_is_enforced_on_the_bytes_of_a_post()
    {
        var cookies = new CookieContainer();
        var page = await WirePage.FetchAsync(app.Url, cookies: cookies);
        using var http = new HttpClient(new HttpClientHandler { CookieContainer = cookies });
        using var form = new MultipartFormDataContent { { new StringContent(page.Token!), "$token" }, { new StringContent("save"), "$event" } };
        foreach (var (name, size) in new[] { ("a", 60), ("b", 41), ("c", 40) })
        {
            form.Add(new ByteArrayContent(new byte[size]), "files", name);
        }

        using var response = await http.PostAsync(app.Url, form);

        Assert.Equal(["a 60", "c 40"], journal);
        Assert.Contains("b: The files together may not be larger than 100 bytes.", await response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task The_time_of_the_last_change_is_the_browsers_and_one_that_is_no_time_is_unknown()
    {
        await using var page = await WirePage.OpenAsync(app.Url);

        await PickAsync(
            page,
            new { id = "a", name = "a", size = 1, lastModified = 1_700_000_000_123 },
            new { id = "b", name = "b", size = 1, lastModified = 1e300 },
            new { id = "c", name = "c", size = 1, lastModified = "yesterday" },
            new { id = "d", name = "d", size = 1 });

        Assert.Equal("2023-11-14T22:13:20.1230000+00:00,,,", await ReadAsync(page, "times"));
    }

    private static Task<WireFrame> PickAsync(WirePage page, params object[] files) => page.EventAsync("$upload-pick", new { field = "files", files });

    private static async Task<string?> ReadAsync(WirePage page, string name) => (string?)(await page.EventAsync(name)).Body!["v"];

    private sealed partial class Attachments(Journal journal) : LiveView
    {
        private readonly LiveUpload files = new("files") { MaxFiles = 5, MaxBytes = 80, MaxTotalBytes = 100 };

        [LiveEvent] private string Errors() => string.Join(' ', files.Entries.Select(entry => $"{entry.Name}:{entry.ErrorMessage}"));

        [LiveEvent] private string Times() => string.Join(',', files.Entries.Select(entry => $"{entry.LastModified:O}"));

        [LiveEvent]
        private Task Save() => files.ConsumeAsync(entry =>
        {
            journal.Enqueue($"{entry.Name} {entry.Size}");
            return Task.CompletedTask;
        });

        protected override Html Render() => $"""<form live-submit="save">{files.Input()}</form>""";
    }
}
