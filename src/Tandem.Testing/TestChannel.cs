using System.Text.Json;
using Tandem.Testing.Wire;

namespace Tandem.Testing;

/// <summary>A member of a channel. Payloads go through the app's JSON options.</summary>
public sealed class TestChannel : IAsyncDisposable
{
    /// <summary>How many items of a stream the server may send ahead of the test.</summary>
    private const int Window = 128;

    private readonly List<Push> unread = [];
    private readonly TestBrowser browser;
    private readonly Connection connection;
    private JsonNode? welcome;
    private long lastStream;

    internal TestChannel(TestBrowser browser)
    {
        this.browser = browser;
        connection = new(browser, "/_tandem/", unread.Add);
    }

    /// <summary>What the channel answered the join with.</summary>
    public T? JoinReply<T>() => welcome.Deserialize<T>(browser.Json);

    /// <summary>Sends an event, and waits until it has been handled.</summary>
    /// <exception cref="EventFailedException">It failed.</exception>
    public Task SendAsync(string name, object? payload = null) => SendAsync<JsonNode>(name, payload);

    /// <summary>Sends an event, and returns what its handler returned.</summary>
    /// <exception cref="EventFailedException">It failed.</exception>
    public async Task<T?> SendAsync<T>(string name, object? payload = null)
    {
        var meta = payload is byte[]? new JsonObject { ["binary"] = true } : null;
        return (await connection.EventAsync(name, browser.ToJson(payload), meta)).Checked().Deserialize<T>(browser.Json);
    }

    /// <summary>Sends an event to a handler that returns an <see cref="IAsyncEnumerable{T}"/>, and yields its items. Leaving the loop cancels it.</summary>
    /// <exception cref="EventFailedException">It failed, after the items that came before.</exception>
    public async IAsyncEnumerable<T?> StreamAsync<T>(string name, object? payload = null)
    {
        var id = ++lastStream;
        var meta = new JsonObject { ["binary"] = payload is byte[], ["stream"] = new JsonObject { ["id"] = id, ["window"] = Window } };
        var seq = await connection.BeginAsync(name, browser.ToJson(payload), meta);
        try
        {
            for (var taken = 1; await NextAsync() is { } item; taken++)
            {
                unread.Remove(item);
                yield return item.Body!.AsArray().ElementAtOrDefault(1).Deserialize<T>(browser.Json);
                await connection.CreditAsync(id, taken);
            }

            if (connection.AnswerTo(seq)!.Checked() is { } value)
            {
                yield return value.Deserialize<T>(browser.Json);
            }
        }
        finally
        {
            await connection.CancelAsync(seq);
        }

        bool IsItem(Push push) => push.Name == "$item" && (long)push.Body![0]! == id;

        async Task<Push?> NextAsync()
        {
            await connection.WaitAsync(() => unread.Exists(IsItem) || connection.AnswerTo(seq) is not null, () => $"No further item of '{name}' came.");
            return unread.Find(IsItem);
        }
    }

    /// <summary>Returns the oldest push or broadcast of that name that has not been returned yet, waiting for one if need be.</summary>
    public async Task<T?> ReceiveAsync<T>(string name)
    {
        await connection.WaitAsync(() => unread.Exists(push => push.Name == name), () => $"No '{name}' came. These did: {string.Join(", ", unread.Select(push => push.Name))}");
        var index = unread.FindIndex(push => push.Name == name);
        var body = unread[index].Body;
        unread.RemoveAt(index);
        return body.Deserialize<T>(browser.Json);
    }

    /// <inheritdoc cref="TestPage.DisconnectAsync"/>
    public Task DisconnectAsync() => connection.DropAsync();

    /// <inheritdoc cref="TestPage.ReconnectAsync"/>
    public Task ReconnectAsync() => connection.ResumeAsync();

    /// <summary>Ends the connection.</summary>
    public ValueTask DisposeAsync() => connection.DisposeAsync();

    internal async Task JoinAsync(string channel, object? payload) =>
        welcome = (await connection.JoinAsync("channel", new JsonObject { ["name"] = channel, ["payload"] = browser.ToJson(payload) })).Checked();
}
