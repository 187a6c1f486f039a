namespace Tandem.Browser.Tests.Client;

/// <summary>A draft belongs to the model that it was typed for. Both records here have the same name, so no markup changes.</summary>
public sealed partial class ModelTests : SceneTest
{
    [Theory]
    [InlineData("#link", "", false)]
    [InlineData("#link", "?markup=own", true)]
    [InlineData("#new-form", "?markup=own", false)]
    [InlineData("#later", "?markup=names", false)]
    [InlineData("#revert", "", true)]
    public async Task Another_model_drops_the_forms_draft_and_no_other(string cause, string query, bool isHttpOnly)
    {
        await OpenEditorAsync(query, isHttpOnly);
        await Page.FillAsync("#other [name=Name]", "other");
        await Page.FillAsync("#search", "search");
        await Page.FillAsync("#edit [name=Name]", "draft");

        await Page.ClickAsync(cause);

        await Expect("#edit [name=Name]").ToHaveValueAsync("Ann");
        Assert.Equal("other,search", await EvaluateAsync("[other.elements.Name.value, search.value]"));
    }

    [Fact]
    public async Task The_same_model_from_the_background_and_a_mount_for_each_event_leave_the_draft()
    {
        await OpenEditorAsync("", isHttpOnly: true);
        await Page.FillAsync("#edit [name=Name]", "draft");
        await Page.ClickAsync("#count");
        await Expect("output").ToHaveTextAsync("1 Ann");
        Assert.Equal("draft", await Page.InputValueAsync("#edit [name=Name]"));

        await GoAsync("/live");
        await Page.FillAsync("#edit [name=Name]", "draft");
        await Page.ClickAsync("#refresh");
        await Expect("output").ToHaveTextAsync("1 Ann");
        Assert.Equal("draft", await Page.InputValueAsync("#edit [name=Name]"));
    }

    [Fact]
    public async Task What_is_typed_while_a_click_brings_another_model_does_not_reach_that_model()
    {
        await OpenEditorAsync("?change=check", isHttpOnly: false);

        await Page.EvaluateAsync("""
            () => {
              document.getElementById("new-form").click();
              edit.elements.Name.value = "late";
              edit.elements.Name.dispatchEvent(new Event("input", { bubbles: true }));
            }
            """);
        await Expect("#edit [name=Name]").ToHaveValueAsync("Ann");
        await Page.ClickAsync("#count");

        await Expect("output").ToHaveTextAsync("1 Ann");
    }

    private async Task OpenEditorAsync(string query, bool isHttpOnly)
    {
        await StartAsync(app =>
        {
            app.MapLive<Editor>("/").WithHttpOnly(isHttpOnly);
            app.MapLive<Editor>("/live");
        });
        await GoAsync($"/{query}");
    }

    internal sealed class Person
    {
        public string Name { get; set; } = "Ann";
    }

    private sealed partial class Editor : LiveView
    {
        private readonly Form<Person> other = new() { Id = "other" };
        private readonly Person first = new();
        private Form<Person> form = new();

        [Keep]
        private int count;

        protected internal override ValueTask ParamsChangedAsync()
        {
            form.Reset(Params.Get("record", 1) == 1 ? first : new());
            return default;
        }

        protected override Html Render() => $"""
            <form id="edit" live-submit="check" live-change="{Params["change"]}">{NameField()}</form>
            <form id="other" live-submit="other">{other.Field(person => person.Name).Input()}</form>
            <input id="search" name="name"><output>{count} {form.Value.Name}</output>
            <a id="link" href="?record=2&amp;markup={Params["markup"]}" live-patch>Next</a>
            {Html.Each("new-form later revert refresh count".Split(' '), name => name, name => $"""<button id="{name}" live-click="{name}">{name}</button>""")}
            """;

        private Html NameField() => Params["markup"] switch
        {
            "own" => $"""<input name="{form.Field(person => person.Name).Name}" value="{form.Field(person => person.Name).Text}">""",
            "names" => $"""<input name="Name" value="{form.Value.Name}">""",
            _ => form.Field(person => person.Name).Input(),
        };

        [LiveEvent] private void Check(Form<Person> form) { }

        [LiveEvent] private void Other(Form<Person> other) { }

        [LiveEvent] private void NewForm() => form = new(new Person());

        [LiveEvent] private void Revert() => form.Reset(first);

        [LiveEvent] private void Count() => count++;

        [LiveEvent] private void Later() => Post(() => form.Reset(new()));

        [LiveEvent]
        private void Refresh() => Post(() =>
        {
            form.Reset(first);
            count++;
        });
    }
}
