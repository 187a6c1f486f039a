namespace Tandem.Browser.Tests.Engines;

/// <summary>Typing, ticking and picking, where the engines differ in their events and in what a changed attribute does to a control.</summary>
public abstract class FieldTests(Engine engine) : EngineTest(engine)
{
    private const string Caret = "[document.activeElement.value, document.activeElement.selectionStart]";

    [Theory]
    [InlineData("input")]
    [InlineData("textarea")]
    public async Task A_late_echo_neither_erases_typing_nor_moves_the_caret(string field)
    {
        var text = "";
        Html Field() => field == "input" ? $"""<input name="q" value="{text}">""" : (Html)$"""<textarea name="q">{text}</textarea>""";
        await OpenAsync(() => $"""<form live-change="one">{Field()}</form>""", received => text = received["q"]);
        Scene.Permits = new(0);

        await TypeAsync(field, $"app{Key.ArrowLeft}");

        foreach (var _ in "app")
        {
            await AnswerAsync();
            Assert.Equal("app,2", await Tab.EvaluateAsync(Caret));
        }
    }

    [Theory]
    [InlineData("number", "-1.05")]
    [InlineData("email", "a@b.example")]
    public async Task An_echo_of_each_key_leaves_typing_alone_in_a_field_that_hides_its_caret(string type, string keys)
    {
        var text = "";
        await OpenAsync(() => $"""<input type="{type}" value="{text}" live-change="one">""", received => text = received["value"]);

        foreach (var key in keys)
        {
            await TypeAsync("input", $"{key}");
            await RoundTripAsync();
        }

        Assert.Equal(keys, text);
        await ExpectAsync("$('input').value", keys);
    }

    [Fact]
    public async Task The_server_can_rewrite_a_focused_field_and_the_caret_stays()
    {
        var text = "AC";
        await OpenAsync(() => $"""<input value="{text}" live-change="one">""", received => text = received["value"].ToUpperInvariant());

        await TypeAsync("input", $"{Key.End}{Key.ArrowLeft}b");

        await ExpectSettledAsync(Caret, "ABC,2");
    }

    [Fact]
    public async Task A_broadcast_leaves_drafts_alone_and_a_moved_row_keeps_its_focus_and_caret()
    {
        var (rows, text) = ("abc", "");
        await OpenAsync(() => Html.Each(rows, row => row, row => $"""<p><input id="{row}" value="{text}" live-blur="one"></p>"""));
        await TypeAsync("#c", $"drft{Key.ArrowLeft}{Key.ArrowLeft}");

        await ChangeAsync(() => (rows, text) = ("cab", "theirs"));
        await Tab.PressAsync("a");

        await ExpectSettledAsync("$$('input').map(input => input.value)", "draft,theirs,theirs");
        await ExpectEventsAsync();
    }

    [Theory]
    [InlineData("textarea", "cab", "abc")]
    [InlineData("textarea", "abc", "cab")]
    [InlineData("[contenteditable]", "cab", "abc")]
    public async Task Typing_goes_on_in_a_row_that_moves_either_way(string field, string rows, string moved)
    {
        await OpenAsync(() => Html.Each(rows, row => row, row => $"""
            <h2>{row}</h2> <div id="{row}"><textarea></textarea><p contenteditable></p></div>
            """));
        await TypeAsync($"#c {field}", $"xz{Key.ArrowLeft}");

        await ChangeAsync(() => rows = moved);
        await Tab.PressAsync("y");

        await ExpectAsync($"$('#c {field}').value ?? $('#c {field}').textContent", "xyz");
        await ExpectAsync("$$('h2').map(heading => heading.textContent + heading.nextElementSibling.id).join('')", string.Concat(moved.Select(row => $"{row}{row}")));
    }

    [Fact]
    public async Task A_button_in_a_moved_row_still_takes_keys()
    {
        var rows = "abc";
        await OpenAsync(() => Html.Each(rows, row => row, row => $"""<p><button value="{row}" live-click="one">Up</button></p>"""));
        await Tab.EvaluateAsync("$('[value=c]').focus()");

        await ChangeAsync(() => rows = "cab");
        await Tab.PressAsync(Key.Enter);

        await ExpectEventsAsync("one value=c");
    }

    [Fact]
    public async Task A_select_keeps_the_users_pick_while_its_options_change()
    {
        var options = "abc";
        await OpenAsync(() => $"<select>{Html.Each(options.Index(), option => option.Index, option => $"<option>{option.Item}</option>")}</select>");
        await TypeAsync("select", Key.ArrowDown);

        await ChangeAsync(() => options = "zcayb");

        await ExpectAsync("$('select').value", "b");
    }

    [Fact]
    public async Task A_late_echo_does_not_undo_a_later_pick_of_a_radio_button()
    {
        var pick = "a";
        await OpenAsync(
            () => $"""<form live-change="one">{Html.Each("abc", c => c, c => $"""<input type="radio" name="r" value="{c}" checked="{pick == $"{c}"}">""")}</form>""",
            received => pick = received["r"]);
        Scene.Permits = new(0);

        await ClickAsync("[value=b]");
        await ClickAsync("[value=c]");
        await AnswerAsync();
        Assert.Equal("c", await Tab.EvaluateAsync("$(':checked').value"));
        await AnswerAsync();

        await ChangeAsync(() => pick = "a");
        await ExpectAsync("$(':checked').value", "a");
    }

    [Fact]
    public async Task Enter_sends_what_is_debounced_then_submits_with_the_first_button_and_empties_the_box()
    {
        await OpenAsync(() => $"""
            <form live-change="one" live-submit="two" live-debounce="600000"><input name="text" value=""><button name="how" value="send">Send</button></form>
            """);

        await TypeAsync("input", $"hi{Key.Enter}");

        await ExpectEventsAsync("one text=hi", "two text=hi how=send");
        await ExpectAsync(Caret, ",0");
    }

    [Fact]
    public async Task Click_away_needs_a_press_outside()
    {
        await OpenAsync(() => $"""<form live-click-away="one" live-submit="two"><input><button>Save</button></form><p>Outside</p>""");

        await ClickAsync("input");
        await Tab.PressAsync(Key.Enter);
        await ClickAsync("p");

        await ExpectEventsAsync("two", "one");
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : FieldTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : FieldTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : FieldTests(engine);
}
