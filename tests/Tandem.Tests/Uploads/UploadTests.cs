using System.Net;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Tandem.Tests.Uploads;

public sealed partial class UploadTests : IAsyncLifetime
{
    private static readonly HttpClient Http = new();

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();
    private readonly FakeTimeProvider clock = new();
    private TestApp app = null!;
    private WirePage page = null!;

    private FileInfo[] Staged => [.. folder.GetDirectories().SelectMany(inner => inner.GetFiles())];

    public async ValueTask InitializeAsync()
    {
        app = await StartAsync();
        page = await WirePage.OpenAsync(app.Url);
    }

    public async ValueTask DisposeAsync()
    {
        await page.DisposeAsync();
        await app.DisposeAsync();
        Assert.Empty(folder.GetFileSystemInfos());
        folder.Delete();
    }

    [Fact]
    public async Task A_file_arrives_in_chunks_that_may_overlap_and_is_deleted_once_consumed()
    {
        var ticket = await PickAsync("a", "../../etc/passwd.txt", 6);

        Assert.Equal("0", await SendAsync(ticket, 2, "cd"));
        Assert.Equal("3", await SendAsync(ticket, 0, "abc"));
        Assert.Equal("6", await SendAsync(ticket, 2, "cdef"));

        Assert.DoesNotContain("passwd", Assert.Single(Staged).FullName);
        Assert.Equal("passwd.txt=abcdef", (string?)(await page.EventAsync("save")).Body!["v"]);
        Assert.Empty(Staged);
    }

    [Fact]
    public async Task More_bytes_than_were_announced_end_the_upload()
    {
        var ticket = await PickAsync("a", "a.txt", 3);

        Assert.Equal(nameof(HttpStatusCode.Gone), await SendAsync(ticket, 0, "abcd"));

        Assert.Equal("a.txt:TooLarge", await ErrorsAsync());
        Assert.Empty(Staged);
    }

    [Fact]
    public async Task Type_size_and_count_are_judged_on_pick_and_rejected_files_take_no_place()
    {
        await PickAsync("a", "a.exe", 1);
        await PickAsync("b", "b.txt", 101);
        await PickAsync("c", "C.TXT", 100);
        await PickAsync("d", "d", 0, "image/png");
        await PickAsync("e", "e.txt", 1);

        Assert.Equal("a.exe:NotAccepted b.txt:TooLarge C.TXT: d: e.txt:TooMany", await ErrorsAsync());
        Assert.Equal("d=", (string?)(await page.EventAsync("save")).Body!["v"]);
    }

    [Fact]
    public async Task A_consumer_that_throws_leaves_the_file_for_the_next_try()
    {
        await SendAsync(await PickAsync("a", "a.txt", 2), 0, "hi");

        Assert.True((await page.EventAsync("save", new { fail = true })).IsFailure);

        Assert.Equal("a.txt=hi", (string?)(await page.EventAsync("save")).Body!["v"]);
    }

    [Fact]
    public async Task Staged_files_go_with_their_view_and_a_submit_that_counted_on_them_is_refused()
    {
        var ticket = await PickAsync("a", "a.txt", 4);
        await SendAsync(ticket, 0, "half");
        var instance = System.Text.RegularExpressions.Regex.Match(page.Html, "live-upload=\"(\\S+)").Groups[1].Value;

        await page.Client.SendAsync(3);
        await Wait.UntilAsync(() => Staged.Length == 0);
        await page.JoinAsync();

        Assert.Equal(nameof(HttpStatusCode.Gone), await SendAsync(ticket, 0, "half"));
        var submit = await page.EventAsync("save", new Dictionary<string, string> { ["live-upload"] = instance }, new { form = "submit" });
        Assert.Contains("uploaded again", (string?)submit.Body!["message"]);
    }

    [Fact]
    public async Task The_room_for_staged_bytes_is_bounded_and_comes_back()
    {
        var (first, second) = (await PickAsync("a", "a.txt", 100), await PickAsync("b", "b.txt", 100));
        await SendAsync(first, 0, new string('a', 100));

        await SendAsync(second, 0, new string('b', 100));
        Assert.Equal("a.txt: b.txt:NoRoom", await ErrorsAsync());
        await page.EventAsync("save");

        Assert.Equal("100", await SendAsync(TicketIn(await page.EventAsync("$upload-retry", new { id = "b" }), "b"), 0, new string('b', 100)));
    }

    [Fact]
    public async Task An_upload_that_has_stalled_gives_its_room_to_one_that_moves()
    {
        await SendAsync(await PickAsync("a", "a.txt", 100), 0, new string('a', 99));
        for (var second = 0; second < 60; second += 10)
        {
            clock.PassSeconds(10);
            await ErrorsAsync();
        }

        await using var other = await WirePage.OpenAsync(app.Url);
        var picked = await other.EventAsync("$upload-pick", new { field = "files", files = new[] { new { id = "b", name = "b.txt", size = 100 } } });

        Assert.Equal("100", await SendAsync(TicketIn(picked, "b"), 0, new string('b', 100)));

        Assert.Equal("a.txt:NoRoom", await ErrorsAsync());
        Assert.Contains("dropped a stalled upload", Assert.Single(app.Logs.Problems).Message);
        Assert.Single(Staged);
    }

    [Fact]
    public async Task A_start_sweeps_what_a_killed_process_left_but_not_what_a_running_one_needs()
    {
        await SendAsync(await PickAsync("a", "a.txt", 2), 0, "hi");
        var abandoned = folder.CreateSubdirectory("tandem-uploads-killed");
        await File.WriteAllTextAsync(Path.Combine(abandoned.FullName, "file"), "left");
        await File.WriteAllTextAsync(abandoned.FullName + ".lock", "");

        await using var second = await StartAsync();

        Assert.False(Directory.Exists(abandoned.FullName));
        Assert.Single(Staged);
    }

    private static string TicketIn(WireFrame reply, string id) =>
        System.Text.RegularExpressions.Regex.Match(reply.ToString(), $" {id}:([\\w-]+)").Groups[1].Value;

    private Task<TestApp> StartAsync() => TestApp.StartAsync<Attachments>(builder => builder.Services.AddSingleton<TimeProvider>(clock).AddTandem(options =>
    {
        options.UploadFolder = folder.FullName;
        options.Limits.MaxStagedBytes = 150;
    }));

    private async Task<string> PickAsync(string id, string name, long size, string type = "") =>
        TicketIn(await page.EventAsync("$upload-pick", new { field = "files", files = new[] { new { id, name, type, size } } }), id);

    private async Task<string?> ErrorsAsync() => (string?)(await page.EventAsync("errors")).Body!["v"];

    private async Task<string> SendAsync(string ticket, long offset, string text)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, app.At("/_tandem/upload"))
        {
            Content = new ByteArrayContent(Encoding.UTF8.GetBytes(text)),
            Headers = { { "Tandem-Ticket", ticket }, { "Tandem-Offset", $"{offset}" } },
        };
        using var response = await Http.SendAsync(request);
        return response.IsSuccessStatusCode ? await response.Content.ReadAsStringAsync() : response.StatusCode.ToString();
    }

    private sealed partial class Attachments : LiveView
    {
        private readonly LiveUpload files = new("files") { Accept = ".txt, image/*", MaxFiles = 2, MaxBytes = 100 };

        [LiveEvent] private string Errors() => string.Join(' ', files.Entries.Select(entry => $"{entry.Name}:{entry.Error}"));

        [LiveEvent]
        private async Task<string> Save(bool fail = false)
        {
            var saved = "";
            await files.ConsumeAsync(async entry =>
            {
                using var reader = new StreamReader(entry.OpenRead());
                saved += fail ? throw new InvalidOperationException() : $"{entry.Name}={await reader.ReadToEndAsync()}";
            });
            return saved;
        }

        protected override Html Render() => $"""<form live-submit="save">{files.Input()}</form>""";
    }
}
