namespace Tandem.Browser.Tests.Client;

/// <summary>Whose a field's value is, in the modes and orders of events that are easy to get wrong.</summary>
public sealed class OwnerTests : SceneTest
{
    [Fact]
    public async Task Controls_that_come_to_stand_for_other_fields_lose_their_drafts_and_what_was_debounced()
    {
        var step = 1;
        await OpenAsync(() => $"""
            <form live-change="one"><textarea name="t{step}" live-debounce="blur"></textarea></form>
            <select name="s{step}"><option>a<option>b</select><input type="checkbox" id="c{step}">
            <form id="f{step}"><input name="same"></form>
            """);
        await Page.SelectOptionAsync("select", "b");
        await Page.CheckAsync("#c1");
        await Page.FillAsync("[name=same]", "draft");
        await Page.FillAsync("textarea", "draft");

        await ChangeAsync(() => step++);
        await Page.Keyboard.PressAsync("Tab");

        await ExpectEventsAsync();
        Assert.Equal(",a,false,", await EvaluateAsync("[...document.querySelectorAll('textarea,select,input')].map(field => field.type == 'checkbox' ? field.checked : field.value)"));
    }

    [Fact]
    public async Task Boxes_and_selects_in_a_streams_rows_show_the_servers_state_after_a_failure()
    {
        AllowError("failed");
        var (feed, isDone) = (new LiveStream(), false);
        await OpenAsync(() => $"<ul>{feed}</ul>", _ => throw new LiveException("Locked"));
        await ChangeAsync(() => feed.Append($"""
            <li id="a"><input type="checkbox" checked="{isDone}" live-click="one">
            <select live-change="one"><option>open<option selected="{isDone}">done</select><input id="free" type="checkbox" live-change="one"></li>
            """));

        await Page.ClickAsync("input");
        await Page.SelectOptionAsync("select", "done");
        await Page.ClickAsync("#free");
        await RoundTripAsync();

        Assert.Equal("open,free", await EvaluateAsync("[...document.querySelectorAll(':checked')].map(element => element.id || element.value)"));
    }

    [Fact]
    public async Task A_newer_value_is_not_overwritten_by_the_change_of_another_field_that_waited_offline()
    {
        var (title, note) = ("", "");
        await OpenAsync(
            () => $"""<form live-change="one"><input name="title" value="{title}"><input name="note" value="{note}"></form>""",
            received => (title, note) = (received["title"], received["note"]));
        await Page.FillAsync("[name=title]", "mine");
        await ExpectEventsAsync("one title=mine note=");

        await App.StopAsync();
        await Expect("body").ToHaveClassAsync("live-disconnected");
        await Page.FillAsync("[name=note]", "offline");
        title = "theirs";
        await StartAsync();

        await ExpectEventsAsync("one title=theirs note=offline", "one title=theirs note=offline");
        await Expect("[name=title]").ToHaveValueAsync("theirs");
    }

    [Fact]
    public async Task The_key_that_sent_a_message_is_no_part_of_the_next()
    {
        await OpenAsync(() => $"""<textarea live-keydown="one" live-key="Enter"></textarea>""", _ => Scene.View.Reset());
        HoldAnswers();

        await Page.Locator("textarea").PressSequentiallyAsync("one\none\nthr");
        Scene.Permits!.Release(2);

        await ExpectEventsAsync("one value=one", "one value=one");
        await Expect("textarea").ToHaveValueAsync("thr");
    }

    [Fact]
    public async Task Typing_after_a_click_on_Send_starts_the_next_message()
    {
        var (draft, sent) = ("", "");
        await OpenAsync(
            () => $"""<input value="{draft}" live-change="one"><button live-click="two">Send</button>""",
            received => (draft, sent) = received.Name == "one" ? (received["value"], sent) : ("", $"{sent}{draft};"));
        await Page.FillAsync("input", "one");
        await RoundTripAsync();
        HoldAnswers();

        await Page.ClickAsync("button");
        await Page.Locator("input").PressAsync("End");
        await Page.Keyboard.TypeAsync("two");
        await Page.ClickAsync("button");
        Scene.Permits!.Release(10);

        await Wait.UntilAsync(() => sent == "one;two;");
        await Expect("input").ToHaveValueAsync("");
    }

    [Fact]
    public async Task A_change_carries_what_an_input_mask_has_made_of_the_text()
    {
        await OpenAsync(() => $"""<input live-change="one">""");
        await EvaluateAsync("document.querySelector('input').oninput = ({ target }) => { target.value = target.value.toUpperCase() }");

        await Page.Locator("input").PressSequentiallyAsync("a");
        await Page.Keyboard.PressAsync("Tab");

        await ExpectEventsAsync("one value=A");
    }

    [Fact]
    public async Task Back_refills_fields_that_a_patch_had_added_but_no_secrets()
    {
        var isOpen = false;
        await OpenAsync(() => Html.If(isOpen, $"""
            <form live-change="one"><input name="note"><input name="code" autocomplete="off"><input name="secret" type="password"></form>
            """));
        await ChangeAsync(() => isOpen = true);
        foreach (var field in await Page.Locator("input").AllAsync())
        {
            await field.FillAsync("typed");
        }

        await RoundTripAsync();
        await Page.GotoAsync(App.At("/_tandem/client/current/tandem.js"));
        Scene.Events.Clear();
        await Page.GoBackAsync();

        await Expect("[name=note]").ToHaveValueAsync("typed");
        await Wait.UntilAsync(() => Scene.Events.Any(received => received.ToString() == "one note=typed code= secret="));
    }
}
