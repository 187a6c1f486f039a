namespace Tandem.Browser.Tests.Client;

public sealed class DialogTests : SceneTest
{
    [Fact]
    public async Task The_server_opens_and_closes_a_modal_and_hears_only_of_the_users_closing_it()
    {
        var (isOpen, mayClose) = (true, true);
        await OpenAsync(
            () => $"""
                <button id="open" live-click="one">Open</button>
                <dialog live-modal open="{isOpen}" live-on-close="two"><form method="dialog"><button value="yes">Yes</button></form></dialog>
                """,
            received => isOpen = received.Name == "one" || !mayClose);
        await Expect("dialog:modal button").ToBeFocusedAsync();

        await Page.ClickAsync("[value=yes]");
        await ExpectEventsAsync("two value=yes");
        await Page.ClickAsync("#open");
        await Expect("dialog:modal").ToBeVisibleAsync();
        await ChangeAsync(() => isOpen = false);
        await Expect("#open").ToBeFocusedAsync();
        await Page.ClickAsync("#open");
        await ExpectEventsAsync("one", "one");

        mayClose = false;
        await Page.Keyboard.PressAsync("Escape");
        await ExpectEventsAsync("two value=");
        await Expect("dialog:modal").ToBeVisibleAsync();

        await App.StopAsync();
        isOpen = false;
        await StartAsync();
        await Expect("dialog").ToBeHiddenAsync();
        await Page.ClickAsync("#open");
        await ExpectEventsAsync("one");
    }

    [Fact]
    public async Task A_modal_that_is_rendered_only_while_open_gives_the_focus_back_when_it_goes()
    {
        var isOpen = false;
        await OpenAsync(
            () => $"""<button id="open" live-click="one">Open</button>{Html.If(isOpen, $"""<dialog live-modal open live-on-close="two"><button live-click="one">Done</button></dialog>""")}""",
            _ => isOpen = !isOpen);

        await Page.ClickAsync("#open");
        await Page.ClickAsync("dialog:modal button");

        await Expect("#open").ToBeFocusedAsync();
        await ExpectEventsAsync("one", "one");
    }
}
