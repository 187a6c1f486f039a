using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Network.Tests;

/// <summary>A tab is offline with a message waiting, while its browser comes to be another user's.</summary>
public sealed partial class QueueOwnerTests : NetworkTest
{
    readonly ConcurrentQueue<string> heard = new();

    [Theory]
    [InlineData("ada", "bob", false)]
    [InlineData("ada", "bob", true)]
    [InlineData(null, "bob", false)]
    [InlineData("ada", "ada", true)]
    public async Task A_queued_message_goes_out_as_its_own_user_or_not_at_all(string? first, string next, bool restarts)
    {
        await StartChatAsync();
        await SignInAsync(first);
        await OpenAsync();
        await Page.EvaluateAsync("async () => { window.room = await tandem.channel('room'); await room.join(); }");

        // After a restart the client has no connection to resume, whose secret would name its user.
        Network.IsDown = true;
        await (restarts ? App.StopAsync() : GoOfflineAsync());
        await Expect("body.live-disconnected").ToBeAttachedAsync();
        await Page.EvaluateAsync("() => { room.push('say', 'queued', { timeout: 60000 }).catch(() => {}); }");
        await (restarts ? StartChatAsync() : Task.CompletedTask);
        await (first == next ? Task.CompletedTask : Context.APIRequest.PostAsync(App.At("/sign-out")));
        await SignInAsync(next);
        await Page.EvaluateAsync("window.isOld = true");
        Network.IsDown = false;

        await (first == next ? Wait.UntilAsync(() => !heard.IsEmpty) : Page.WaitForFunctionAsync("!window.isOld"));
        await ConnectedAsync(Page);
        Assert.Equal(first == next ? ["ada: queued"] : [], heard);
    }

    [Fact]
    public async Task A_page_that_never_connected_does_not_send_its_messages_as_the_next_user()
    {
        await StartChatAsync();
        await SignInAsync("ada");
        var mayConnect = false;
        await Page.RouteWebSocketAsync("**/ws", socket => _ = mayConnect ? socket.ConnectToServer() : (object)socket.CloseAsync());
        await Page.GotoAsync(Network.At("/"));
        await Page.WaitForFunctionAsync("Boolean(window.tandem?.channel)");
        await Page.EvaluateAsync("async () => { const room = await tandem.channel('room'); room.join('queued').catch(() => {}); window.isOld = true; }");

        await SignInAsync("bob");
        mayConnect = true;

        await Page.WaitForFunctionAsync("!window.isOld");
        await ConnectedAsync(Page);
        Assert.Empty(heard);
    }

    Task SignInAsync(string? name) => name is null ? Task.CompletedTask : Context.APIRequest.GetAsync(App.At($"/sign-in?name={name}"));

    Task StartChatAsync() => StartAsync(options => options.Transports = LiveTransports.WebSocket, builder => builder.Services.AddSingleton(heard), app => app.MapChannel<Room>("room"));

    sealed partial class Room(ConcurrentQueue<string> heard) : LiveChannel
    {
        protected override ValueTask<object?> JoinAsync()
        {
            if (ReadJoinPayload<string>() is { } text)
            {
                Say(text);
            }

            return default;
        }

        [LiveEvent] void Say(string text) => heard.Enqueue($"{User.Identity?.Name}: {text}");
    }
}
