using Microsoft.Playwright;

namespace Tandem.Browser.Tests.Client;

public sealed partial class AnyEventTests : SceneTest
{
    [Fact]
    public async Task The_innermost_binding_hears_an_event_whether_it_bubbles_or_not_and_also_after_a_remount()
    {
        string? late = null;
        await OpenAsync(() => $"""
            <div live-on-dblclick="one" live-on-ion-change="two"><b live-on-dblclick="two" live-value-id="7">a</b> <u>b</u></div>
            <p live-on-mouseenter="{late}">c</p><details live-on-toggle="one"><summary>d</summary></details>
            """);

        await Page.DblClickAsync("b");
        await Page.DblClickAsync("u");
        await Page.HoverAsync("p");
        await EvaluateAsync("document.querySelector('main div').dispatchEvent(new CustomEvent('ionChange', { detail: 3 }))");
        await Page.ClickAsync("summary");
        await ExpectEventsAsync("two id=7", "one", "two detail=3", "one open=True");

        await App.StopAsync();
        late = "one";
        await StartAsync();
        await Expect("p").ToHaveAttributeAsync("live-on-mouseenter", "one");
        await Page.HoverAsync("p");
        await Page.DblClickAsync("b");
        await ExpectEventsAsync("one", "two id=7");
    }

    [Fact]
    public async Task Any_event_has_a_loading_class_and_a_throttled_one_ends_on_its_last_value()
    {
        await OpenAsync(() => $"""<button live-on-dblclick="one" live-disable-with="Wait">a</button><input live-on-input="two" live-throttle="300">""");
        await PauseClockAsync();
        await Page.Locator("input").PressSequentiallyAsync("abc");
        await ExpectEventsAsync("two value=a");
        await Page.Clock.RunForAsync(300);
        await ExpectEventsAsync("two value=abc");

        HoldAnswers();
        await Page.DblClickAsync("button");
        await Expect("button.live-dblclick-loading:disabled").ToHaveTextAsync("Wait");
        await AnswerAsync();
        await Expect("button:not([class]):enabled").ToHaveTextAsync("a");
    }

    [Fact]
    public async Task A_components_handlers_take_the_pointer_the_modifiers_and_the_detail()
    {
        AllowError("without its detail");
        await StartAsync(app => app.MapLive<Holder>("/"));
        await GoAsync("/");

        await Page.ClickAsync("canvas", new() { Position = new() { X = 20, Y = 10 }, Button = MouseButton.Right, Modifiers = [KeyboardModifier.Shift] });
        await Expect("output").ToHaveTextAsync("20 10 2 True False no key");
        await RaiseAsync("{ stars: 4, item: document.querySelector('input') }");
        await Expect("output").ToHaveTextAsync("4 apple");
        await RaiseAsync("(loop => loop.self = loop)({ stars: 5 })");
        await Expect("output").ToHaveTextAsync("no detail");

        Task RaiseAsync(string detail) => EvaluateAsync($"document.querySelector('canvas').dispatchEvent(new CustomEvent('sl-select', {{ detail: {detail} }}))");
    }

    [Fact]
    public async Task The_default_is_prevented_only_where_that_is_asked_for()
    {
        await OpenAsync(() => $"""
            <a href="/away" live-click="one" live-prevent>a</a>
            <p live-on-drop="two" live-on-contextmenu="two" live-prevent="dragover drop">b</p>
            <textarea live-keydown="one" live-key="Enter" live-prevent></textarea>
            """);

        await Page.ClickAsync("a");
        Assert.Equal("false,false,true", await EvaluateAsync(
            "['dragover', 'drop', 'contextmenu'].map(type => document.querySelector('p').dispatchEvent(new MouseEvent(type, { cancelable: true })))"));
        foreach (var key in new[] { "a", "Shift+Enter", "b", "Enter" })
        {
            await Page.PressAsync("textarea", key);
        }

        await ExpectEventsAsync("one", "two", "two", "one value=a\nb");
        await Expect("textarea").ToHaveValueAsync("a\nb");
    }

    [Fact]
    public async Task A_shortcut_takes_exactly_its_modifiers_and_may_leave_a_typing_user_alone()
    {
        await OpenAsync(() => $"""
            <i live-window-keydown="one" live-key="Mod+K Alt+Shift+1" live-prevent></i>
            <i live-window-keydown="two" live-key="c ?" live-ignore-typing></i><input>
            """);

        foreach (var key in new[] { "k", "ControlOrMeta+Shift+K", "ControlOrMeta+k", "Alt+Shift+Digit1", "Control+c", "c", "Shift+Slash" })
        {
            await Page.Keyboard.PressAsync(key);
        }

        await ExpectEventsAsync("one", "one", "two", "two");

        await Page.Locator("input").PressSequentiallyAsync("c?");
        Assert.Equal("false", await EvaluateAsync("""
            document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {
              key: 'л', code: 'KeyK', [/Mac/.test(navigator.platform) ? 'metaKey' : 'ctrlKey']: true, bubbles: true, cancelable: true }))
            """));
        await ExpectEventsAsync("one");
    }

    public sealed record Item(string Value);

    private sealed class Holder : LiveView
    {
        protected override Html Render() => $"{Html.Component<Pad>("pad")}";
    }

    private sealed partial class Pad : LiveComponent
    {
        private string heard = "";

        protected override Html Render() => $"""<canvas live-on-contextmenu="menu" live-on-sl-select="pick" live-prevent></canvas><input value="apple"><output>{heard}</output>""";

        [LiveEvent]
        private void Menu(PointerInfo pointer, KeyPress? key) => heard = $"{pointer.X:0} {pointer.Y:0} {pointer.Button} {pointer.Shift} {pointer.Ctrl} {key?.Key ?? "no key"}";

        [LiveEvent]
        private void Pick(int? stars, Item? item) => heard = stars is null ? "no detail" : $"{stars} {item?.Value}";
    }
}
