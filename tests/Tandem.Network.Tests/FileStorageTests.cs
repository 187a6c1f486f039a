using System.Net;
using System.Net.Http.Json;

namespace Tandem.Network.Tests;

/// <summary>Real processes on one folder. Each "container" has a home and an app folder of its own.</summary>
public sealed class FileStorageTests : IAsyncDisposable
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("tandem-volume-");
    private readonly CookieContainer cookies = new();
    private readonly List<ServerProcess> servers = [];

    private string Volume => Path.Combine(root.FullName, "volume");

    public async ValueTask DisposeAsync()
    {
        foreach (var server in servers)
        {
            await server.DisposeAsync();
        }

        root.Delete(recursive: true);
    }

    [Fact]
    public async Task A_second_process_gives_up_with_a_clear_message_and_one_that_can_wait_takes_over()
    {
        var first = await StartAsync("a");
        var patient = StartAsync("b", "--Tandem:DrainTimeout", "00:05:00");

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => StartAsync("c", "--Tandem:DrainTimeout", "00:00:00.1"));
        Assert.Contains($"Another process is using the folder {Volume}", refusal.Message);
        Assert.False(patient.IsCompleted);
        Assert.Equal("dark", await GetAsync(first, "/theme?name=dark"));
        await first.TerminateAsync();

        Assert.Equal("dark", await GetAsync(await patient, "/theme"));
    }

    [Fact]
    public async Task What_was_sealed_before_the_app_had_the_folder_opens_in_a_new_container()
    {
        var before = await StartAsync("a", "--Storage", "");
        await using var page = await WirePage.OpenAsync(before.Url, "/", cookies);
        await page.EventAsync("add");
        await before.KillAsync();
        await (await StartAsync("a")).KillAsync();

        var moved = await StartAsync("b");

        Assert.False((await page.JoinAsync(moved.Url)).IsFailure);
        Assert.Contains("\"2\"", (await page.EventAsync("add")).Body!["p"]!.ToJsonString());
        Assert.DoesNotContain("can't be read", moved.Output);
    }

    [Fact]
    public async Task A_kill_loses_no_message_whose_publishing_had_returned()
    {
        var killed = await StartAsync("a");
        using var http = new HttpClient();
        using var confirmed = new StreamReader(await http.GetStreamAsync(new Uri(killed.Url, "/log/write")));
        while (await confirmed.ReadLineAsync() is not ("50" or null))
        {
        }

        await killed.KillAsync();

        var entries = (await http.GetFromJsonAsync<HistoryPage<int>>(new Uri((await StartAsync("b")).Url, "/log")))!.Entries;
        Assert.InRange(entries[^1].Message, 50, 10_000);
        Assert.Equal(Enumerable.Range(entries[0].Message, entries.Count), entries.Select(entry => entry.Message));
        Assert.All(entries, entry => Assert.EndsWith($":{entry.Message + 1}", entry.Position));
    }

    private async Task<string> GetAsync(ServerProcess server, string path) => (await WirePage.FetchAsync(server.Url, path, cookies)).Html;

    private async Task<ServerProcess> StartAsync(string container, params string[] arguments)
    {
        var (home, app) = (root.CreateSubdirectory($"{container}/home"), root.CreateSubdirectory($"{container}/app"));
        var server = await ServerProcess.StartAsync("Tandem.TestServer", ["--Storage", Volume, "--contentRoot", app.FullName, .. arguments], home.FullName);
        lock (servers)
        {
            servers.Add(server);
        }

        return server;
    }
}
