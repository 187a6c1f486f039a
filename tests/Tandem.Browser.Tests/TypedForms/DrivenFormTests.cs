using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using Microsoft.AspNetCore.Html;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.TypedForms;

public sealed partial class DrivenFormTests : BrowserTest
{
    readonly Logins logins = new();

    [Theory]
    [InlineData("/")]
    [InlineData("/?quiet=1")]
    public async Task The_server_sets_and_resets_one_field_whatever_was_typed_there(string path)
    {
        var page = await OpenAsync(path);
        await page.GetByLabel("Notes").FillAsync("mine");
        await page.GetByLabel("Customer").FillAsync("draft");

        await page.GetByText("Clear").ClickAsync();
        await Expect(page.GetByLabel("Customer")).ToHaveValueAsync("");
        await page.GetByText("Pick").ClickAsync();
        await Expect(page.GetByLabel("Customer")).ToHaveValueAsync("Acme");

        await page.GetByLabel("Customer").FillAsync("draft");
        await page.GetByText("Pick").ClickAsync();
        await Expect(page.GetByLabel("Customer")).ToHaveValueAsync("Acme");
        await page.GetByText("Assign").ClickAsync();
        await Expect(page.GetByLabel("Customer")).ToHaveValueAsync("Initech");
        await Expect(page.GetByLabel("Notes")).ToHaveValueAsync("mine");
    }

    [Fact]
    public async Task An_invalid_submit_moves_the_focus_to_the_first_error_on_the_page()
    {
        var page = await OpenAsync("/?quiet=1");

        await page.GetByText("Save").ClickAsync();
        await Expect(page.GetByLabel("Customer")).ToBeFocusedAsync();

        await page.GetByLabel("Customer").FillAsync("Acme");
        await page.GetByLabel("Customer").PressAsync("Enter");
        await Expect(page.GetByLabel("Notes")).ToBeFocusedAsync();
    }

    [Fact]
    public async Task Typing_goes_on_while_a_slow_rule_runs_and_only_its_last_answer_counts()
    {
        var page = await OpenAsync("/");
        var error = page.Locator("#ticket-login-error");

        await page.GetByLabel("Login").FillAsync("root");
        await Expect(page.Locator("#checking")).ToHaveTextAsync("yes");
        await page.GetByLabel("Login").FillAsync("ada");
        await page.GetByLabel("Notes").FillAsync("typed on");
        await Expect(page.Locator("#notes")).ToHaveTextAsync("typed on");

        logins.For("root").SetResult("Root is taken.");
        logins.For("ada").SetResult("Ada is taken.");
        await Expect(error).ToHaveTextAsync("Ada is taken.");
        await page.GetByLabel("Notes").FillAsync("more");
        await Expect(page.Locator("#notes")).ToHaveTextAsync("more");
        Assert.Equal(("Ada is taken.", "no"), (await error.TextContentAsync(), await page.Locator("#checking").TextContentAsync()));

        logins.For("down").SetException(new TimeoutException());
        await page.GetByLabel("Login").FillAsync("down");
        await Expect(error).ToHaveTextAsync("Login could not be checked.");
    }

    [Fact]
    public async Task The_browsers_zone_and_language_shape_what_is_shown_and_read()
    {
        var page = await OpenAsync("/", new() { TimezoneId = "Europe/Berlin", Locale = "de-DE" });
        await Expect(page.Locator("#zone[title='Europe/Berlin'] b")).ToHaveTextAsync("Europe/Berlin");
        await Expect(page.GetByLabel("Due")).ToHaveValueAsync("2030-07-01T14:00");

        await page.GetByLabel("Due").FillAsync("2030-12-01T09:15");
        await Expect(page.Locator("#due")).ToHaveTextAsync("08:15");
        await page.GetByLabel("Hours").FillAsync("1.500");
        await Expect(page.Locator("#ticket-hours-error")).ToContainTextAsync("could be read in two ways");
        await page.GetByLabel("Weight").FillAsync("1.250");
        await Expect(page.Locator("#weight")).ToHaveTextAsync("1.250");

        Assert.Contains("2030-07-01T14:00", await (await page.ReloadAsync())!.TextAsync());
    }

    async Task<IPage> OpenAsync(string path, BrowserNewContextOptions? options = null)
    {
        var app = Own(await TestApp.StartAsync<Desk>(builder => builder.Services.AddSingleton(logins)));
        var page = options is null ? Page : await (await NewContextAsync(options)).NewPageAsync();
        await page.GotoAsync(app.At(path));
        await ConnectedAsync(page);
        return page;
    }

    sealed class Logins
    {
        readonly ConcurrentDictionary<string, TaskCompletionSource<string?>> answers = new();

        public TaskCompletionSource<string?> For(string login) => answers.GetOrAdd(login, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
    }

    sealed class Ticket
    {
        [Required]
        public string Notes { get; set; } = "";

        [Required]
        public string Customer { get; set; } = "";

        public string? Login { get; set; }

        public decimal? Hours { get; set; }

        public decimal? Weight { get; set; }

        public DateTimeOffset Due { get; set; } = new(2030, 7, 1, 12, 0, 0, TimeSpan.Zero);
    }

    sealed partial class Desk : LiveView
    {
        readonly Form<Ticket> form = new();

        public Desk(Logins logins) => form.AddRule(t => t.Login, (login, _) => logins.For(login).Task);

        [LiveEvent] void Check(Form<Ticket> form) { }

        [LiveEvent] void Pick() => form.Set(t => t.Customer, "Acme");

        [LiveEvent] void Assign() => form.Value.Customer = "Initech";

        [LiveEvent] void Clear() => form.Reset(t => t.Customer);

        protected override Html Render() => $"""
            <form live-change="{(Url.Contains("quiet", StringComparison.Ordinal) ? null : "check")}" live-submit="check">
              {form.Field(t => t.Login).Input()}{form.Field(t => t.Customer).Input()}
              <label>Notes <input name="notes" value="{form.Field(t => t.Notes).Text}"></label>
              <label>Weight <input name="weight" type="number" step="any" value="{form.Field(t => t.Weight).Text}"></label>
              {form.Field(t => t.Hours).Input()}{form.Field(t => t.Due).Input()}
              <button type="button" live-click="pick">Pick</button><button type="button" live-click="assign">Assign</button>
              <button type="button" live-click="clear">Clear</button><button>Save</button>
            </form>
            <p id="notes">{form.Value.Notes}</p><p id="checking">{(form.Field(t => t.Login).IsChecking ? "yes" : "no")}</p>
            <p id="weight">{form.Value.Weight?.ToString(CultureInfo.InvariantCulture)}</p><p id="due">{form.Value.Due.UtcDateTime:HH:mm}</p>
            <p id="zone" title="{new HtmlString(TimeZone.Id)}">{new HtmlString($"<b>{TimeZone.Id}</b>")}</p>
            """;
    }
}
