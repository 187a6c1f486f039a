using AngleSharp.Html.Dom;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Tandem;
using Tandem.Testing;

namespace Showcase.Tests.WithoutBrowser;

/// <summary>The testing kit's page gives fields and buttons the meaning that they have in a browser.</summary>
public sealed partial class OwnershipTests : IAsyncLifetime
{
    private TestBrowser browser = null!;
    private TestPage page = null!;

    public async ValueTask InitializeAsync()
    {
        browser = await TestBrowser.StartAsync(app =>
        {
            app.MapLive<Desk>("/");
            app.MapPost("/export", (HttpRequest request) => $"As {request.Form["format"]}");
        });
        page = await browser.OpenAsync("/");
    }

    public ValueTask DisposeAsync() => browser.DisposeAsync();

    [Fact]
    public async Task A_draft_goes_with_its_model_and_a_declined_box_is_unticked()
    {
        await page.FillAsync("[name=Name]", "draft");
        await page.ClickAsync("#agree");
        Assert.Equal(("draft", false), (Input("[name=Name]").Value, Input("#agree").IsChecked));

        await page.ClickTextAsync("Next");

        Assert.Equal("", Input("[name=Name]").Value);
    }

    [Fact]
    public async Task Buttons_cancel_click_before_they_submit_and_go_along_to_the_action()
    {
        await page.ClickTextAsync("Cancel");
        await page.ClickTextAsync("Save");
        Assert.Equal("agree save", page.Text("output"));

        await page.ClickTextAsync("Export");
        Assert.Equal("As csv", page.Text("body"));
    }

    [Fact]
    public async Task A_file_arrives_though_its_input_is_gone()
    {
        await page.UploadAsync("[type=file]", "note.txt", [1, 2, 3]);
        await page.ClickTextAsync("Next");

        await page.SubmitAsync("#person");

        Assert.Equal("save note.txt", page.Text("output"));
    }

    private IHtmlInputElement Input(string selector) => (IHtmlInputElement)page.Find(selector);

    internal sealed class Person
    {
        public string Name { get; set; } = "";
    }

    private sealed partial class Desk : LiveView
    {
        private readonly Form<Person> form = new();
        private readonly LiveUpload files = new("files");
        private string log = "";
        private bool hasMovedOn;
        private bool exports;

        [LiveEvent] private void Agree() => log += "agree ";

        [LiveEvent] private void Export() => exports = true;

        [LiveEvent]
        private void Next()
        {
            form.Reset(new());
            hasMovedOn = true;
        }

        [LiveEvent]
        private Task Save(Form<Person> form)
        {
            log += "save ";
            return files.ConsumeAsync(entry => Task.FromResult(log += entry.Name));
        }

        protected override Html Render() => $"""
            <form id="person" live-submit="save">
              {form.Field(person => person.Name).Input()}{(hasMovedOn ? Html.Empty : files.Input())}
              <button formmethod="dialog">Cancel</button><button live-click="agree">Save</button>
            </form>
            <form action="/export" method="post" live-submit="export" live-trigger-action="{exports}"><button name="format" value="csv">Export</button></form>
            <input id="agree" type="checkbox" checked="{hasMovedOn}" live-click="agree"><button live-click="next">Next</button><output>{log}</output>
            """;
    }
}
