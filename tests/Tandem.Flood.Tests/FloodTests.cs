using System.Text.Json;
using Microsoft.Playwright;
using Tandem.Browser.Tests.Support;

namespace Tandem.Flood.Tests;

public sealed class FloodTests : BrowserTest
{
    private const int TextLength = 200_000;

    [Fact]
    public async Task A_node_with_a_small_heap_takes_every_flood_at_once_and_ordinary_users_lose_nothing()
    {
        var server = Own(await ServerProcess.StartAsync("Tandem.Flood.TestNode"));
        var network = Own(new TcpProxy(server.Url));
        var (user, visitor) = (Page, await Context.NewPageAsync());
        await user.GotoAsync(network.At());
        await ConnectedAsync(user);
        await user.EvaluateAsync("""
            async () => {
              window.errors = [];
              addEventListener("live:error", event => errors.push(event.detail));
              await fetch("/note/1000", { method: "POST" });
              window.board = await tandem.sync("board:ours");
              window.room = await tandem.channel("room:ours");
              window.heard = [];
              room.on("said", text => heard.push(text));
              await room.join();
            }
            """);

        using var floods = new Floods(server.Url);
        var flooding = floods.RunAllAsync();
        var rounds = 0;
        try
        {
            // The last round is with all that the floods hold open.
            for (var isLast = false; !isLast && rounds < 40; rounds++)
            {
                isLast = flooding.IsCompleted;
                await UseAsync(user, rounds).WaitAsync(Wait.Deadline * 2);
                await VisitAsync(visitor, server.Url);
                network.Cut();
                await Task.WhenAny(flooding, Task.Delay(TimeSpan.FromSeconds(1)));
            }

            await flooding;
        }
        finally
        {
            TestContext.Current.TestOutputHelper!.WriteLine($"{rounds} rounds.\n{string.Join('\n', server.Output.Split('\n').Distinct().Take(200))}");
        }

        var said = Enumerable.Range(0, rounds).Select(round => $"{round}").ToArray();
        Assert.Equal("[]", await user.EvaluateAsync<string>("JSON.stringify(errors)"));
        Assert.Equal(said, await user.EvaluateAsync<string[]>("heard"));
        Assert.Equal(said, await GetAsync<string[]>("/said/ours"));
        Assert.Equal(said, await visitor.EvaluateAsync<string[]>("async () => [...(await tandem.sync('board:ours')).items].map(String)"));
        Assert.Equal(1000, await GetAsync<int>("/note"));
        var heap = await GetAsync<long[]>("/heap");
        TestContext.Current.TestOutputHelper!.WriteLine($"The heap holds {heap[0] >> 20} of {heap[1] >> 20} MB.");
        Assert.InRange(heap[1], 1, 256 << 20);
        Assert.DoesNotContain("OutOfMemory", server.Output);
        Assert.All(
            ["connections", "incoming", "outgoing", "parked-views", "parsed-message", "history", "sessions", "presence", "connection-values", "shared-objects"],
            limit => Assert.Contains($"The limit '{limit}' was reached", server.Output));

        async Task<T> GetAsync<T>(string path) =>
            JsonSerializer.Deserialize<T>(await (await Context.APIRequest.GetAsync(new Uri(server.Url, path).AbsoluteUri)).TextAsync())!;
    }

    private static async Task UseAsync(IPage user, int round)
    {
        await user.EvaluateAsync($$"""
            async () => {
              document.querySelector("#add").click();
              document.querySelector("textarea").value = "y".repeat({{TextLength + round}});
              document.querySelector("#write").click();
              board.items.push({{round}});
              await Promise.all([board.$confirm(), room.push("say", ["{{round}}"])]);
            }
            """);
        await Expect(user.Locator("#count")).ToHaveTextAsync($"{round + 1}");
        await Expect(user.Locator("#length")).ToHaveTextAsync($"{TextLength + round}");
    }

    private static async Task VisitAsync(IPage visitor, Uri server)
    {
        await visitor.GotoAsync(server.AbsoluteUri);
        await ConnectedAsync(visitor);
        await visitor.ClickAsync("#add");
        await Expect(visitor.Locator("#count")).ToHaveTextAsync("1");
    }
}
