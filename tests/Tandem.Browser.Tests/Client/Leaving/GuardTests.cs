using System.Collections.Concurrent;

namespace Tandem.Browser.Tests.Client;

public sealed class GuardTests : TwoPagesTest
{
    private readonly ConcurrentQueue<string> asked = new();
    private volatile bool agrees;
    private string name = "Ann";

    [Fact]
    public async Task A_live_link_asks_only_while_input_is_unsaved_though_the_server_echoes_it()
    {
        await OpenFormAsync();
        await Page.FillAsync("input", "Bea");
        await Expect("input").ToHaveAttributeAsync("value", "Bea");

        await Page.ClickAsync("#second");
        await Page.ClickAsync("#sort");
        await Expect(Page).ToHaveURLAsync(App.At("/?sort=1"));
        await Expect("input").ToHaveValueAsync("Bea");
        Assert.Equal(["Lose it?"], asked);

        await Page.ClickAsync("#save");
        await RoundTripAsync();
        await Page.FillAsync("input", "Cy");
        await Page.FillAsync("input", "Bea");
        await Page.ClickAsync("#second");
        await Expect("h1").ToHaveTextAsync("Second");
        Assert.Single(asked);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Back_is_undone_if_the_user_stays(bool hasNavigationApi)
    {
        await Page.AddInitScriptAsync(hasNavigationApi ? "void navigation" : "window.navigation = undefined");
        await OpenFormAsync();
        await Page.ClickAsync("#second");
        await Expect("h1").ToBeVisibleAsync();
        await Page.ClickAsync("#first");
        await Page.FillAsync("input", "Bea");

        await EvaluateAsync("new Promise(done => { addEventListener('popstate', () => location.pathname === '/' && done()); history.back(); })");
        await RoundTripAsync();
        await Expect("input").ToHaveValueAsync("Bea");
        Assert.Equal("3", await EvaluateAsync("history.length - 1"));

        agrees = true;
        await EvaluateAsync("history.back()");
        await Expect("h1").ToHaveTextAsync("Second");
        Assert.Equal(2, asked.Count);
    }

    [Fact]
    public async Task Closing_the_tab_asks_also_after_a_remount_but_the_forms_own_post_does_not()
    {
        await OpenFormAsync();
        await Page.Locator("input").PressSequentiallyAsync("B");
        await RoundTripAsync();
        await App.StopAsync();
        name = "Ann";
        Scene.Events.Clear();
        await StartPagesAsync();
        await ExpectEventsAsync("one name=BAnn");

        await Page.CloseAsync(new() { RunBeforeUnload = true });
        await Wait.UntilAsync(() => !asked.IsEmpty, "The browser asks");
        await Page.ClickAsync("#post");

        await Expect("body").ToHaveTextAsync("Posted");
        Assert.Equal(["beforeunload"], asked);
    }

    private async Task OpenFormAsync()
    {
        Page.Dialog += async (_, dialog) =>
        {
            asked.Enqueue(dialog.Type == "confirm" ? dialog.Message : dialog.Type);
            await (agrees ? dialog.AcceptAsync() : dialog.DismissAsync());
        };
        Scene.Handle = received => name = received["name"];
        await OpenFirstAsync(() => $"""
            <form live-change="one" live-submit="two" live-guard="Lose it?">
              <input name="name" value="{name}"><button id="save">Save</button><button id="post" formaction="/plain" formmethod="post">Post</button>
            </form>
            <a id="sort" href="?sort=1" live-patch live-ignore-guard>Sort</a>
            """);
    }
}
