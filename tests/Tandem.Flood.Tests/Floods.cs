using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;

namespace Tandem.Flood.Tests;

/// <summary>
/// Anonymous clients that each ask the test's own server to hold something, a fixed number of times. They keep what they
/// open until they are disposed of, and go on to the next try when the server turns one away.
/// </summary>
internal sealed class Floods(Uri server) : IDisposable
{
    private static readonly string Long = new('x', 900_000);

    private readonly ConcurrentBag<IDisposable> open = [];
    private readonly HttpClient cookieless = new(new HttpClientHandler { UseCookies = false }) { BaseAddress = server, Timeout = Wait.Deadline };

    public Task RunAllAsync() => Task.WhenAll(
        InsistAsync(200, (client, _) => AskAsync(client, "talk", "say", new { text = Long })),
        InsistAsync(40, (client, round) => AskAsync(client, $"seen{round}", "appear", new { key = "me", about = Long[..400_000] })),
        InsistAsync(40, (client, round) => AskAsync(client, "stash", "stash", new { key = $"{round}", value = Long })),
        InsistAsync(200, FillObjectAsync),
        RepeatAsync(26, _ => HelloAsync($"[{string.Join(',', Enumerable.Repeat("[]", 326_000))}]")),
        RepeatAsync(150, _ => HelloAsync($"\"{Long}\"")),
        RepeatAsync(100, _ => HelloAsync("\"hang\"")),
        RepeatAsync(500, SayNothingAsync),
        RepeatAsync(1000, OpenPollAsync),
        RepeatAsync(150, _ => LeaveUnfinishedAsync()),
        RepeatAsync(150, _ => StallPostAsync("/_tandem/send", "Tandem-Transport: none 0")),
        RepeatAsync(150, _ => StallPostAsync("/", "Content-Type: application/x-www-form-urlencoded")),
        RepeatAsync(850, _ => cookieless.GetByteArrayAsync("/table")),
        RepeatAsync(300, _ => cookieless.GetByteArrayAsync("/hoard")),
        RepeatAsync(4, _ => MountManyAsync()),
        RepeatAsync(50, round => NeverAcknowledgeAsync(round)),
        RepeatAsync(40, round => QueueBehindHangAsync(round)),
        RepeatAsync(100, _ => LeaveHangingAsync()),
        RepeatAsync(200, _ => cookieless.PostAsync("/note/400000", null)),
        RepeatAsync(10, OpenObjectsAsync),
        RepeatAsync(100, _ => PickFileAsync()),
        RepeatAsync(26, _ => PhoenixAsync()));

    public void Dispose()
    {
        open.ToList().ForEach(resource => resource.Dispose());
        cookieless.Dispose();
    }

    private static Task RepeatAsync(int times, Func<int, Task> attempt) => Task.Run(async () =>
    {
        for (var round = 0; round < times; round++)
        {
            try
            {
                await attempt(round).WaitAsync(Wait.Deadline);
            }
            catch (Exception exception) when (exception is WebSocketException or IOException or SocketException or HttpRequestException or ObjectDisposedException
                or OperationCanceledException or TimeoutException or System.Threading.Channels.ChannelClosedException)
            {
                // Turned away, dropped or kept waiting, as a flood may be.
            }
        }
    });

    /// <summary>Connects again whenever it is dropped, until so many steps have succeeded or its tries are spent.</summary>
    private Task InsistAsync(int times, Func<WireClient, int, Task<bool>> step)
    {
        var done = 0;
        return RepeatAsync(300, async _ =>
        {
            if (done < times)
            {
                await Task.Delay(TimeSpan.FromMilliseconds(100));
                var client = await ConnectAsync();
                for (var steps = 0; steps < 10 && await step(client, done); steps++)
                {
                    client.TakePassedOver();
                    done++;
                }

                await client.SendAsync(3);
            }
        });
    }

    private T Keep<T>(T resource)
        where T : IDisposable
    {
        open.Add(resource);
        return resource;
    }

    private async Task<WireClient> ConnectAsync(CookieContainer? cookies = null)
    {
        var client = await WireClient.ConnectAsync(server, cookies);
        Keep(client.Transport);
        return client;
    }

    private async Task HelloAsync(string parameters) => await Keep(await WireSocket.OpenAsync(server)).SendAsync($$"""[0,1,{"params":{{parameters}}}]""");

    private async Task SayNothingAsync(int round) =>
        Keep(await WireSocket.OpenAsync(server, headers: new Dictionary<string, string> { ["Cookie"] = $"padding={Long[..30_000]}" }));

    private async Task OpenPollAsync(int round)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/_tandem/poll") { Headers = { { "Tandem-Transport", "new 0" }, { "Cookie", $"padding={Long[..30_000]}" } } };
        (await cookieless.SendAsync(request)).Dispose();
    }

    private async Task LeaveUnfinishedAsync()
    {
        var socket = Keep(new ClientWebSocket());
        await socket.ConnectAsync(new UriBuilder(server) { Scheme = "ws", Path = "/_tandem/ws" }.Uri, default);
        await socket.SendAsync(Encoding.ASCII.GetBytes(Long), WebSocketMessageType.Text, endOfMessage: false, default);

        var inParts = await ConnectAsync();
        await inParts.SendTextAsync($"+1,0,1,2:{Long[..500_000]}");
    }

    private async Task StallPostAsync(string path, string header)
    {
        var socket = Keep(new TcpClient());
        await socket.ConnectAsync(IPAddress.Loopback, server.Port);
        await socket.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"POST {path} HTTP/1.1\r\nHost: {server.Authority}\r\n{header}\r\nContent-Length: 1000000\r\n\r\ntext={Long}"));
    }

    private async Task MountManyAsync()
    {
        var page = await WirePage.FetchAsync(server, "/table");
        var client = await ConnectAsync(page.Cookies);
        for (var join = 0; join < 200; join++)
        {
            await client.JoinAsync("view", new { token = page.Token });
        }
    }

    private async Task NeverAcknowledgeAsync(int round)
    {
        var requests = Enumerable.Range(2, 4).Select(seq => $"""[6,{seq},0,1,"fetch",[900000]]""");
        await Keep(await WireSocket.OpenAsync(server)).SendAsync(string.Join('\n', ["[0,1,{}]", $$"""[4,1,0,1,"channel",{"name":"room:deaf{{round}}"}]""", .. requests]));
    }

    private async Task QueueBehindHangAsync(int round)
    {
        var client = await ConnectAsync();
        var (room, _) = await client.JoinAsync("channel", new { name = $"room:stuck{round}" });
        for (var sent = 0; sent < 5; sent++)
        {
            await client.SendNumberedAsync(6, room, "hang", new { text = Long });
        }
    }

    private async Task LeaveHangingAsync()
    {
        var page = await WirePage.FetchAsync(server);
        var client = await ConnectAsync(page.Cookies);
        var (view, _) = await client.JoinAsync("view", new { token = page.Token });
        await client.SendNumberedAsync(6, view, "hang", new { text = Long });
        await client.SendAsync(3);
    }

    private async Task OpenObjectsAsync(int round)
    {
        var client = await ConnectAsync();
        for (var batch = 0; batch < 10; batch++)
        {
            var joins = Enumerable.Range((batch * 100) + 1, 100).ToList();
            List<long> answers = [];
            foreach (var join in joins)
            {
                answers.Add(await client.SendNumberedAsync(4, join, "sync", new { v = 1, name = $"board:{round}-{join}", writer = "0123456789abcdef" }));
            }

            foreach (var (join, answer) in joins.Zip(answers))
            {
                await client.AnswerAsync(answer);
                await client.SendNumberedAsync(5, join);
            }

            client.TakePassedOver();
        }
    }

    /// <summary>Returns whether the event reached its handler.</summary>
    private static async Task<bool> AskAsync(WireClient client, string room, string name, object payload)
    {
        var (join, joined) = await client.JoinAsync("channel", new { name = $"room:{room}" });
        return !joined.IsFailure && await client.EventAsync(join, name, payload) is not { IsFailure: true, Code: "limit" or "gone" };
    }

    private static async Task<bool> FillObjectAsync(WireClient client, int round)
    {
        var (board, _) = await client.JoinAsync("sync", new { v = 1, name = $"board:full{round}", writer = "0123456789abcdef" });
        var answer = await client.EventAsync(board, "", new[] { new object[] { 1, new[] { new object[] { 0, 0, "title", Long[..200_000] } } } });
        await client.SendNumberedAsync(5, board);
        return !answer.IsFailure;
    }

    private async Task PickFileAsync()
    {
        var page = await WirePage.FetchAsync(server);
        var client = await ConnectAsync(page.Cookies);
        var (view, _) = await client.JoinAsync("view", new { token = page.Token });
        await client.EventAsync(view, "$upload-pick", new { field = "files", files = new[] { new { id = "1", name = Long, type = "text/plain", size = 100_000_000 } } });
    }

    private async Task PhoenixAsync()
    {
        var socket = Keep(new ClientWebSocket());
        await socket.ConnectAsync(new UriBuilder(server) { Scheme = "ws", Path = "/socket/websocket", Query = "vsn=2.0.0" }.Uri, default);
        for (var join = 0; join < 5; join++)
        {
            await socket.SendAsync(Encoding.ASCII.GetBytes($"""["{join}","{join}","room:fire{join}","phx_join","{Long}"]"""), WebSocketMessageType.Text, endOfMessage: true, default);
        }
    }
}
