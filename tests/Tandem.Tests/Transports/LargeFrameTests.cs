using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Tandem.Connections;
using Tandem.Tests.Connections;

namespace Tandem.Tests.Transports;

public sealed class LargeFrameTests : ConnectionTest
{
    private readonly CookieContainer cookies = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_resume_goes_on_from_the_part_that_the_client_names(bool isBinary)
    {
        await StartAsync();
        var (first, welcome) = await GreetAsync("""{"parts":true}""");
        var text = string.Concat(Enumerable.Repeat("é€🎈", 5000));
        var bytes = Encoding.UTF8.GetBytes(isBinary ? text : $"\"{text}\"");
        Connections.Find((string)welcome["id"]!)!.Inner.Send(new(FrameKind.Push, 0, 0, "news", new(bytes, isBinary)));
        var part = PartOf(await first.ReceiveAsync());
        var frame = part.Text;
        first.Dispose();

        var (second, _) = await GreetAsync($$"""{"parts":true,"id":"{{welcome["id"]}}","secret":"{{welcome["secret"]}}","received":0,"partial":{{part.End}}}""");
        using (second)
        {
            while (part.End < bytes.Length)
            {
                var end = part.End;
                part = PartOf(await second.ReceiveAsync());
                Assert.Equal(end, part.Start);
                frame += part.Text;
            }
        }

        Assert.Equal(isBinary ? $"""[6,0,"news","{Convert.ToBase64String(bytes)}",1]""" : $"""[6,0,"news","{text}"]""", frame);
    }

    [Fact]
    public async Task The_welcome_says_how_far_a_frame_has_come_and_a_repeated_part_counts_once()
    {
        await StartAsync();
        var (first, welcome) = await GreetAsync("""{"parts":true}""");
        await first.SendAsync("+1,0,4,9:[6,1,0,0,\"\\ud83c\n[1,0]");
        await first.ReceiveAsync();
        first.Dispose();

        var (second, again) = await GreetAsync($$"""{"parts":true,"id":"{{welcome["id"]}}","secret":"{{welcome["secret"]}}","received":0}""");
        using (second)
        {
            await second.SendAsync("+1,0,4,9:[6,1,0,0,\"\\ud83c\n+1,4,9,9:\\udf88\"]");

            Assert.Equal(4, (int)again["partial"]!);
            Assert.Contains("'🎈'", await NextAsync(second, "[5,0,1,"));
        }
    }

    [Theory]
    [InlineData("+1,0,1:x", "protocol")]
    [InlineData("+1,2,1,3:x", "protocol")]
    [InlineData("+1,0,1,1:[0,1,{}]", "protocol")]
    [InlineData("+1,0,1,3:{long}|+1,1,2,3:{long}", "too-large")]
    public async Task Parts_that_are_malformed_or_add_up_to_too_much_end_the_connection(string messages, string code)
    {
        await StartAsync(options => options.Limits.MaxMessageBytes = 1000);
        var client = await ConnectAsync(hello: new { parts = true });

        foreach (var message in messages.Split('|'))
        {
            await client.SendTextAsync(message.Replace("{long}", new string('x', 600), StringComparison.Ordinal));
        }

        Assert.Equal(code, (await client.CloseFrameAsync()).Code);
    }

    [Theory]
    [InlineData(LiveTransports.WebSocket)]
    [InlineData(LiveTransports.ServerSentEvents)]
    [InlineData(LiveTransports.LongPolling)]
    public async Task A_client_that_knows_no_parts_gets_its_welcome_ahead_of_a_large_frame(LiveTransports transport)
    {
        await StartAsync();
        var lost = await ConnectAsync(cookies);
        await lost.DisposeAsync();
        Connections.Find(lost.Id!)!.Push("news", new string('x', 200_000));

        using IWireTransport wire = transport == LiveTransports.WebSocket ? await WireSocket.OpenAsync(App.Url, cookies) : await WireHttp.OpenAsync(App.Url, transport, cookies);
        await wire.SendAsync($"[0,1,{System.Text.Json.JsonSerializer.Serialize(lost.ResumeHello())}]");

        Assert.InRange((await wire.ReceiveAsync())!.Length, 1, 200);
        Assert.Equal($"""[6,0,"news","{new string('x', 200_000)}"]""", await wire.ReceiveAsync());
    }

    [Fact]
    public async Task A_client_that_knows_no_parts_hears_from_the_server_while_its_long_message_arrives()
    {
        await StartAsync();
        var proxy = Own(new TcpProxy(App.Url));
        var page = await OpenAsync(at: proxy.Url);
        proxy.BytesPerSecond = 50_000;

        await page.Client.SendNumberedAsync(6, page.Join, "add", new { value = new string('x', 60_000) });

        Assert.Equal("[2,1]", (await page.Client.NextAsync()).ToString());
    }

    [Fact]
    public async Task What_follows_a_frame_larger_than_the_whole_queue_waits_behind_it()
    {
        await StartAsync(options => options.Limits.MaxQueuedBytes = 10_000);
        var page = await OpenAsync();

        ConnectionOf(page).Push("large", new string('x', 100_000));
        ConnectionOf(page).Push("small", 1);

        Assert.Null(ConnectionOf(page).CloseCode);
        await page.Client.NextAsync(frame => frame.ToString() == """[6,0,"small",1]""");
    }

    private static (int Start, int End, string Text) PartOf(string? line)
    {
        var halves = line!.Split(':', 2);
        var numbers = Array.ConvertAll(halves[0].Split(','), int.Parse);
        return (numbers[1], numbers[2], halves[1]);
    }

    private static async Task<string> NextAsync(WireSocket socket, string start)
    {
        while (true)
        {
            if (Array.Find((await socket.ReceiveAsync().WaitAsync(Wait.Deadline))!.Split('\n'), line => line.StartsWith(start, StringComparison.Ordinal)) is { } found)
            {
                return found;
            }
        }
    }

    private async Task<(WireSocket, JsonNode)> GreetAsync(string hello)
    {
        var socket = await WireSocket.OpenAsync(App.Url, cookies);
        await socket.SendAsync($"[0,1,{hello}]");
        return (socket, JsonNode.Parse(await NextAsync(socket, "[0,"))![1]!);
    }
}
