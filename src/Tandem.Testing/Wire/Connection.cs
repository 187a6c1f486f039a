using System.Net.WebSockets;
using System.Text;
using System.Threading.Channels;

namespace Tandem.Testing.Wire;

internal sealed record Push(string Name, JsonNode? Body);

internal sealed record Answer(JsonNode? Body, bool IsFailure)
{
    public JsonNode? Checked() => IsFailure ? throw new EventFailedException(Body!) : Body;
}

/// <summary>
/// A connection with one join. Frames are read and acknowledged as they come, but handed on only while the test waits
/// for something, so nothing changes under its assertions.
/// </summary>
internal sealed class Connection(TestBrowser browser, string root, Action<Push> pushed) : IAsyncDisposable
{
    private const int Join = 1;

    private static readonly System.Text.Json.JsonDocumentOptions Deep = new() { MaxDepth = 1000 };

    private readonly Channel<JsonArray> frames = Channel.CreateUnbounded<JsonArray>();
    private readonly SemaphoreSlim sending = new(1);
    private readonly Dictionary<long, Answer> answers = [];
    private WebSocket? socket;
    private Task reading = Task.CompletedTask;
    private JsonNode? welcome;
    private long sent;
    private long received;

    private enum Type
    {
        Hello,
        Ping,
        Ack,
        Goodbye,
        JoinOrReply,
        Failure,
        EventOrPush,
        End,
        Cancel,
        Credit,
    }

    public async Task<Answer> JoinAsync(string kind, JsonObject payload)
    {
        await OpenAsync([]);
        return await AskAsync(Type.JoinOrReply, kind, payload, null);
    }

    public Task<Answer> EventAsync(string name, JsonNode? payload, JsonObject? meta) => AskAsync(Type.EventOrPush, name, payload, meta);

    /// <summary>Sends an event without waiting for its answer, and returns its number.</summary>
    public Task<long> BeginAsync(string name, JsonNode? payload, JsonObject meta) => SendNumberedAsync(Type.EventOrPush, Join, name, payload, meta);

    public Answer? AnswerTo(long seq) => answers.GetValueOrDefault(seq);

    public Task CreditAsync(long stream, long taken) => socket is null ? Task.CompletedTask : SendNumberedAsync(Type.Credit, stream, taken);

    public Task CancelAsync(long seq) => socket is { State: WebSocketState.Open } ? SendNumberedAsync(Type.Cancel, seq) : Task.CompletedTask;

    /// <summary>Hands on the frames of several connections until the condition holds.</summary>
    public static async Task WaitAsync(Connection[] connections, Task deadline, Func<bool> condition, Func<string> complaint)
    {
        while (!condition())
        {
            if (deadline.IsCompleted)
            {
                throw new TimeoutException(complaint());
            }

            if (Array.Find(connections, connection => connection.frames.Reader.Count > 0) is { } ready && ready.frames.Reader.TryRead(out var frame))
            {
                ready.Handle(frame);
            }
            else
            {
                await Task.WhenAny([deadline, .. connections.Select(connection => connection.frames.Reader.WaitToReadAsync().AsTask())]);
            }
        }
    }

    public Task WaitAsync(Func<bool> condition, Func<string> complaint) => WaitAsync([this], Task.Delay(browser.Timeout), condition, complaint);

    public async Task DropAsync()
    {
        var dropped = socket;
        socket = null;
        dropped?.Dispose();
        await reading;
    }

    public async Task ResumeAsync()
    {
        await DropAsync();
        var id = (string?)welcome!["id"];
        await OpenAsync(new() { ["id"] = id, ["secret"] = (string?)welcome["secret"], ["received"] = received });
        if ((string?)welcome["id"] != id)
        {
            throw new InvalidOperationException("The server has ended the connection, so it can't be resumed.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (socket is { State: WebSocketState.Open })
        {
            await SendAsync([(int)Type.Goodbye]);
            await reading.WaitAsync(browser.Timeout);
        }

        await DropAsync();
    }

    private async Task OpenAsync(JsonObject hello)
    {
        socket = await browser.Network.ConnectAsync($"{root}ws");
        reading = ReadAsync(socket);
        welcome = null;
        await SendAsync([(int)Type.Hello, 1, hello]);
        await WaitAsync(() => welcome is not null, () => "The server did not welcome the connection.");
    }

    private async Task<Answer> AskAsync(Type type, string name, JsonNode? payload, JsonObject? meta)
    {
        var seq = await SendNumberedAsync(type, Join, name, payload, meta);
        await WaitAsync(() => answers.ContainsKey(seq), () => $"The server did not answer '{name}'.");
        answers.Remove(seq, out var answer);
        return answer!;
    }

    private async Task<long> SendNumberedAsync(Type type, params JsonNode?[] items)
    {
        var seq = ++sent;
        await SendAsync([(int)type, seq, received, .. items]);
        return seq;
    }

    private void Handle(JsonArray frame)
    {
        switch ((Type)(int)frame[0]!)
        {
            case Type.Hello:
                welcome = frame[1];
                break;
            case Type.JoinOrReply or Type.Failure:
                answers[(long)frame[2]!] = new(frame.ElementAtOrDefault(3), (int)frame[0]! == (int)Type.Failure);
                break;
            case Type.EventOrPush when (int)frame[1]! == Join:
                pushed(new((string)frame[2]!, frame.ElementAtOrDefault(3)));
                break;
            case Type.Goodbye or Type.End:
                throw new EventFailedException(frame[^1]!);
        }
    }

    private async Task SendAsync(JsonArray frame)
    {
        var open = socket ?? throw new InvalidOperationException("This is disconnected. Call ReconnectAsync first.");
        await sending.WaitAsync();
        try
        {
            await open.SendAsync(Encoding.UTF8.GetBytes(frame.ToJsonString()), WebSocketMessageType.Text, true, CancellationToken.None);
        }
        finally
        {
            sending.Release();
        }
    }

    private async Task ReadAsync(WebSocket from)
    {
        var buffer = new byte[16 * 1024];
        using var message = new MemoryStream();
        try
        {
            while (await from.ReceiveAsync(buffer, CancellationToken.None) is { MessageType: not WebSocketMessageType.Close } part)
            {
                message.Write(buffer, 0, part.Count);
                if (part.EndOfMessage)
                {
                    await ReceiveAsync(Encoding.UTF8.GetString(message.ToArray()));
                    message.SetLength(0);
                }
            }

            await from.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, CancellationToken.None);
        }
        catch (Exception exception) when (exception is IOException or WebSocketException or InvalidOperationException or OperationCanceledException)
        {
            // The socket was dropped.
        }
    }

    private async Task ReceiveAsync(string message)
    {
        var isOpen = true;
        foreach (var frame in message.Split('\n').Select(line => JsonNode.Parse(line, documentOptions: Deep)!.AsArray()))
        {
            var type = (Type)(int)frame[0]!;
            received += type >= Type.JoinOrReply ? 1 : 0;
            isOpen &= type != Type.Goodbye;
            frames.Writer.TryWrite(frame);
        }

        await (isOpen ? SendAsync([(int)Type.Ack, received]) : Task.CompletedTask);
    }
}
