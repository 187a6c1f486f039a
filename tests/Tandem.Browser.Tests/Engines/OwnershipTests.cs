namespace Tandem.Browser.Tests.Engines;

/// <summary>Whose input is it: the user's, or the server's?</summary>
public abstract partial class OwnershipTests(Engine engine) : EngineTest(engine)
{
    private const string Value = "$('input').value";

    [Fact]
    public async Task A_password_does_not_show_in_the_field_that_takes_its_place()
    {
        var (type, name) = ("password", "secret");
        await OpenAsync(
            () => $"""<form live-change="one"><input type="{type}" name="{name}"></form><button live-click="two">Next</button>""",
            received => (type, name) = received.Name == "two" ? ("text", "nickname") : (type, name));
        await TypeAsync("input", "hush");

        await ClickAsync("button");

        await ExpectSettledAsync($"[$('input').name, {Value}]", "nickname,");
    }

    [Fact]
    public async Task A_draft_does_not_follow_a_link_to_another_record()
    {
        await StartAsync(app => app.MapLive<Editor>("/"));
        await GoAsync("/");
        await TypeAsync("[name=Name]", $"{Key.End} draft");

        await ClickAsync("a");
        await ExpectAsync("$('h1').textContent", "Record 2");
        await ClickAsync("button");

        await ExpectAsync("$('output').textContent", "2: Untitled");
    }

    [Theory]
    [InlineData("checkbox", "live-click")]
    [InlineData("checkbox", "live-change")]
    [InlineData("radio", "live-change")]
    public async Task A_box_shows_the_servers_state_when_its_handler_declines(string type, string binding)
    {
        var (click, change) = binding == "live-click" ? ("one", null) : ((string?)null, (string?)"one");
        await OpenAsync(() => Html.Each("ab", c => c, c => $"""
            <input type="{type}" name="r" value="{c}" checked="{c == 'a'}" live-click="{click}" live-change="{change}">
            """));

        await ClickAsync("[value=b]");

        await ExpectEventsAsync("one value=b r=b");
        await ExpectAsync("$$(':checked').map(box => box.value)", "a");
    }

    [Fact]
    public async Task A_select_shows_its_first_option_when_the_server_selects_none()
    {
        var pick = "";
        await OpenAsync(
            () => $"""<form live-change="one"><select name="s">{Html.Each("abc", c => c, c => $"""<option selected="{pick == $"{c}"}">{c}</option>""")}</select></form>""",
            received => pick = received["s"]);
        await TypeAsync("select", Key.ArrowDown);
        await ExpectEventsAsync("one s=b");

        await ChangeAsync(() => pick = "");

        await ExpectAsync("$('select').value", "a");
    }

    [Fact]
    public async Task A_value_that_a_widget_sets_after_typing_reaches_the_server()
    {
        await OpenAsync(() => $"""<form live-change="one"><input name="city"></form>""");
        await TypeAsync("input", "A");

        await Tab.EvaluateAsync("[$('input').value = 'Adelaide', $('input').dispatchEvent(new Event('change', { bubbles: true }))]");

        await ExpectEventsAsync("one city=A", "one city=Adelaide");
    }

    [Fact]
    public async Task A_form_associated_custom_element_changes_its_form()
    {
        Script = """
            customElements.define("star-rating", class extends HTMLElement {
              static formAssociated = true;
              #internals = this.attachInternals();
              onclick = this.addEventListener("click", () => {
                this.#internals.setFormValue("5");
                this.dispatchEvent(new Event("change", { bubbles: true }));
              });
            });
            """;
        await OpenAsync(() => $"""<form live-change="one"><star-rating name="stars">Rate</star-rating></form>""");

        await ClickAsync("star-rating");

        await ExpectEventsAsync("one stars=5");
    }

    [Fact]
    public async Task A_reset_button_brings_back_the_value_before_the_edits()
    {
        var text = "a";
        await OpenAsync(() => $"""<form live-change="one"><input name="q" value="{text}"><button type="reset">Reset</button></form>""", received => text = received["q"]);
        await TypeAsync("input", $"{Key.End}b");
        await ExpectEventsAsync("one q=ab");

        await ClickAsync("button");

        await ExpectEventsAsync("one q=a");
        await ExpectAsync(Value, "a");
    }

    [Fact]
    public async Task What_is_typed_after_sending_starts_the_next_message()
    {
        await OpenAsync(() => $"""<form live-submit="one"><input name="text" value=""></form>""");
        Scene.Permits = new(0);

        await TypeAsync("input", $"one{Key.Enter}two{Key.Enter}thr");
        Scene.Permits.Release(2);

        await ExpectEventsAsync("one text=one", "one text=two");
        await ExpectAsync(Value, "thr");
    }

    [Fact]
    public async Task Input_is_there_again_after_Back_from_another_document()
    {
        var text = "";
        Scene.Mount = () => text = "";
        await OpenAsync(() => $"""<form live-change="one"><input name="q" value="{text}"></form><a href="/plain">Away</a><output>{text}</output>""", received => text = received["q"]);
        await TypeAsync("input", "mine");
        await ExpectAsync("$('output').textContent", "mine");

        // This keeps the page out of the back-forward cache, in the engines that would put it there.
        await Tab.EvaluateAsync("addEventListener('unload', () => {})");
        await ClickAsync("a");
        await ExpectAsync("document.title", "Plain");
        await Tab.EvaluateAsync("history.back()");

        await ConnectedAsync();
        await ExpectSettledAsync($"[{Value}, $('output').textContent]", "mine,mine");
    }

    [Fact]
    public async Task An_echo_into_editable_content_leaves_the_caret_alone()
    {
        var text = "";
        Script = "window.Hooks = { Editor: { mounted() { this.el.addEventListener('input', () => this.pushEvent('one', { text: this.el.textContent })) } } }";
        await OpenAsync(() => $"""<div contenteditable live-hook="Editor">{text}</div>""", received => text = received["text"]);
        await ClickAsync("[contenteditable]");

        foreach (var key in "abc")
        {
            await Tab.PressAsync($"{key}");
            await RoundTripAsync();
        }

        await ExpectSettledAsync("$('[contenteditable]').textContent", "abc");
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : OwnershipTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : OwnershipTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : OwnershipTests(engine);

    internal sealed class Record
    {
        public string Name { get; set; } = "Untitled";
    }

    private sealed partial class Editor : LiveView
    {
        private readonly Form<Record> form = new();
        private string saved = "";

        private int Id => Params.Get("id", 1);

        protected internal override ValueTask ParamsChangedAsync()
        {
            form.Reset(new());
            return default;
        }

        [LiveEvent] private void Save(Form<Record> form) => saved = $"{Id}: {form.Value.Name}";

        protected override Html Render() => $"""
            <h1>Record {Id}</h1><a href="?id=2" live-patch>Next</a><output>{saved}</output>
            <form live-submit="save">{form.Field(record => record.Name).Input()}<button>Save</button></form>
            """;
    }
}
