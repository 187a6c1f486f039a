using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.Serving;

public sealed partial class RefusedEventTests : BrowserTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_user_is_told_of_a_refused_event_and_the_page_lives_on(bool isHttpOnly)
    {
        AllowError("unauthorized");
        var app = Own(await TestApp.StartAsync<Till>(builder => builder.Services.AddAuthorization().AddTandem().WithHttpOnly(isHttpOnly)));
        await Page.GotoAsync(app.At());
        await ConnectedAsync(Page);
        await Page.EvaluateAsync("window.isFirstDocument = true");

        await Page.ClickAsync("#empty");
        await Expect("tandem-notice").ToBeVisibleAsync();
        await Page.ClickAsync("#add");

        await Expect("output").ToHaveTextAsync("11");
        Assert.True(await Page.EvaluateAsync<bool>("'isFirstDocument' in window"));
    }

    private sealed partial class Till : LiveView
    {
        [Keep] private int coins = 10;

        [LiveEvent] private void Add() => coins++;

        [LiveEvent, Authorize] private void Empty() => coins = 0;

        protected override Html Render() => $"""<output>{coins}</output><button id="add" live-click="add">+</button><button id="empty" live-click="empty">0</button>""";
    }
}
