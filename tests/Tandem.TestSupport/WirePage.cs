using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Tandem.TestSupport;

/// <summary>A live page as the protocol sees it: fetched over HTTP, then joined over a <see cref="WireClient"/>.</summary>
public sealed partial class WirePage : IAsyncDisposable
{
    private WireClient? client;

    private WirePage(Uri app, CookieContainer cookies, HttpResponseMessage response, string html)
    {
        (App, Cookies, Response, Html) = (app, cookies, response, html);
        Start = StartJson().Match(html) is { Success: true } match ? JsonNode.Parse(match.Groups[1].Value)! : new JsonObject();
        Remember(Start);
    }

    public Uri App { get; }

    public CookieContainer Cookies { get; }

    public HttpResponseMessage Response { get; }

    public string Html { get; }

    /// <summary>The JSON that follows the view's markup.</summary>
    public JsonNode Start { get; }

    /// <summary>What the next join uses.</summary>
    public LiveTransports Transport { get; set; } = LiveTransports.WebSocket;

    /// <summary>What each transport's requests carry besides the cookies.</summary>
    public IReadOnlyDictionary<string, string>? Headers { get; set; }

    public string? Token { get; set; }

    public string? Kept { get; set; }

    public WireClient Client => client ?? throw new InvalidOperationException("The page has not joined.");

    public int Join { get; private set; }

    /// <summary>The answer to the latest join.</summary>
    public WireFrame Joined { get; private set; } = null!;

    /// <summary>Fetches a page, without joining or following a redirect.</summary>
    public static async Task<WirePage> FetchAsync(Uri app, string path = "/", CookieContainer? cookies = null, Action<HttpRequestMessage>? prepare = null)
    {
        cookies ??= new();
        using var http = new HttpClient(new HttpClientHandler { CookieContainer = cookies, AllowAutoRedirect = false });
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(app, path));
        prepare?.Invoke(request);
        var response = await http.SendAsync(request);
        return new(app, cookies, response, await response.Content.ReadAsStringAsync());
    }

    /// <summary>Fetches a page and joins it.</summary>
    public static async Task<WirePage> OpenAsync(Uri app, string path = "/", CookieContainer? cookies = null, LiveTransports transport = LiveTransports.WebSocket)
    {
        var page = await FetchAsync(app, path, cookies);
        page.Transport = transport;
        var answer = await page.JoinAsync();
        return answer.IsFailure ? throw new InvalidOperationException($"The join failed: {answer}") : page;
    }

    /// <summary>Joins on a new connection. The first join adopts the parked view; a later one mounts it anew.</summary>
    /// <param name="app">Another node to join at.</param>
    /// <param name="cookies">Other cookies to join with.</param>
    public async Task<WireFrame> JoinAsync(Uri? app = null, CookieContainer? cookies = null)
    {
        var id = client is null ? (string?)Start["id"] : null;
        await DisposeAsync();
        client = await WireClient.ConnectAsync(new Uri(app ?? App, ((string)Start["base"]!)[..^"_tandem/".Length]), cookies ?? Cookies, transport: Transport, headers: Headers);
        (Join, Joined) = await client.JoinAsync("view", new { id, token = Token, kept = Kept });
        Remember(Joined.Body);
        return Joined;
    }

    /// <summary>Drops the transport and asks to resume on another. Returns the welcome or the close.</summary>
    public async Task<WireFrame> ResumeAsync()
    {
        var lost = Client;
        await lost.DisposeAsync();
        client = await WireClient.ConnectAsync(App, Cookies, lost.ResumeHello(), transport: Transport, headers: Headers);
        (client.Seq, client.Received) = client.Id == lost.Id ? (lost.Seq, lost.Received) : (0, 0);
        return client.Welcome;
    }

    public async Task<WireFrame> EventAsync(string name, object? payload = null, object? meta = null)
    {
        var answer = await Client.EventAsync(Join, name, payload, meta);
        Remember(answer.Body);
        return answer;
    }

    public async Task<WireFrame> PushAsync()
    {
        var push = await Client.PushAsync();
        Remember(push.Body);
        return push;
    }

    public ValueTask DisposeAsync() => client?.DisposeAsync() ?? default;

    [GeneratedRegex("</div><script type=\"application/json\">(.*?)</script>", RegexOptions.Singleline)]
    private static partial Regex StartJson();

    private void Remember(JsonNode? update)
    {
        Token = (string?)update?["token"] ?? Token;
        Kept = update?.AsObject().ContainsKey("k") == true ? (string?)update["k"] : Kept;
    }
}
