using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc.Localization;
using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Localization;
using Tandem.Languages;

namespace Tandem.Tests.Languages;

internal enum Board
{
    [Display(Name = "Breakfast only")] Breakfast,
    Full,
}

internal sealed class Booking
{
    [Required, StringLength(5, MinimumLength = 2, ErrorMessage = "{0} takes {2} to {1} letters."), Display(Name = "Guest", Description = "As in the passport")]
    public string Name { get; set; } = "Ada";

    public decimal Price { get; set; } = 1234.5m;

    public decimal Weight { get; set; } = 1.234m;

    public decimal Ratio { get; set; } = 1.234m;

    [Range(1, 9)]
    public int Nights { get; set; } = 1;

    public Board? Board { get; set; }

    public bool? Pets { get; set; }

    /// <summary>In Berlin, this is the second 02:30 of that night.</summary>
    public DateTimeOffset Arrival { get; set; } = new(2030, 10, 27, 1, 30, 0, TimeSpan.Zero);
}

/// <summary>Uses pages by plain posts, as a browser without script would.</summary>
public sealed partial class LanguageTests
{
    [Fact]
    public async Task Labels_hints_choices_numbers_and_layouts_are_in_the_users_language()
    {
        await using var app = await StartAsync(localized: true);

        var page = await new Visitor(app, "de-DE").GetAsync();

        Assert.Equal(("Buchungen", "Gast", "Wie im Pass"), (Text(page, "h1"), Text(page, "[for=booking-name]"), Text(page, "#booking-name-hint")));
        Assert.Equal(("Nur Frühstück", "Ja"), (Text(page, "[value=Breakfast]"), Text(page, "option[value=true]")));
        Assert.Equal(("1234,5", "1,234", "1.2340"), (Value(page, "Price"), Value(page, "Weight"), Value(page, "Ratio")));
        Assert.Equal("Guest", Text(await new Visitor(app, "en-US").GetAsync(), "[for=booking-name]"));
    }

    [Theory]
    [InlineData("de", "Name", "A", "Gast braucht 2 bis 5 Buchstaben.")]
    [InlineData("de", "Name", "", "Gast fehlt.")]
    [InlineData("de", "Price", "", "Preis fehlt.")]
    [InlineData("de", "Price", "viel", "Preis muss eine Zahl sein.")]
    [InlineData("de", "Nights", "10", "Nights muss zwischen 1 und 9 liegen.")]
    [InlineData("de", "Nights", "3000000000", "Nights is out of range.")]
    [InlineData("en", "Name", "A", "Guest takes 2 to 5 letters.")]
    [InlineData("en", "Name", "\u200B", "The Guest field is required.")]
    [InlineData("en", "Name", "\uFEFF \u3164\uFE0F", "The Guest field is required.")]
    public async Task An_error_is_in_the_users_language_or_else_in_English_and_has_the_focus(string language, string name, string text, string error)
    {
        await using var app = await StartAsync(localized: true);

        var page = await new Visitor(app, language).PostAsync((name, text));

        Assert.Equal(error, Text(page, "#errors"));
        Assert.Equal(name, Assert.Single(page.QuerySelectorAll("[autofocus]")).GetAttribute("name"));
    }

    [Theory]
    [InlineData(false, "de-DE,en;q=0.5", "1.500", null)]
    [InlineData(false, "de-DE", "1000,000", null)]
    [InlineData(false, "de-DE", "1000.000", null)]
    [InlineData(false, "de-DE", "1,5", "1.5")]
    [InlineData(false, "de-DE", "1.500,25", "1500.25")]
    [InlineData(false, "pt-BR", "12.345", null)]
    [InlineData(false, "de-CH", "1.500", "1.500")]
    [InlineData(false, "en-US", "1.500", "1.500")]
    [InlineData(false, "en-US", "1000,000", null)]
    [InlineData(false, "*", "1.500", "1.500")]
    [InlineData(true, "de-DE", "1,500", "1.500")]
    [InlineData(true, "es,en;q=0.5", "1.500", null)]
    public async Task A_number_that_is_ambiguous_for_this_user_gets_a_message(bool localized, string language, string text, string? read)
    {
        await using var app = await StartAsync(localized);

        var page = await new Visitor(app, language).PostAsync(("Price", text));

        Assert.Equal(read is null, Text(page, "#errors").Contains("Price could be read in two ways", StringComparison.Ordinal));
        Assert.Equal(read is null ? [] : [(read, 1.234m, 1.234m)], app.Get<List<Booking>>().Select(saved => (saved.Price.ToString(CultureInfo.InvariantCulture), saved.Weight, saved.Ratio)));
    }

    [Fact]
    public async Task A_refused_post_is_explained_in_the_users_language()
    {
        await using var app = await StartAsync(localized: true);

        Assert.Equal("Das Formular ist abgelaufen.", Text(await new Visitor(app, "de").PostAsync(("$token", "old")), "body"));
    }

    [Fact]
    public async Task A_number_input_sends_a_point_in_any_language()
    {
        await using var app = await StartAsync(localized: true);

        await new Visitor(app, "de").PostAsync(("Ratio", "2.500"));

        Assert.Equal(2.5m, Assert.Single(app.Get<List<Booking>>()).Ratio);
    }

    [Theory]
    [InlineData("Europe/Berlin", "2030-10-27T02:30", null, "2030-10-27T01:30+00:00")]
    [InlineData("Europe/Berlin", "2030-10-27T02:30", "2030-10-27T02:31", "2030-10-27T02:31+02:00")]
    [InlineData("Europe/Berlin", "2030-10-27T02:30", "2030-10-27T03:00", "2030-10-27T03:00+01:00")]
    [InlineData("Europe/Berlin", "2030-10-27T02:30", "2030-03-31T02:30", "Arrival is a time that the clocks skip in Europe/Berlin.")]
    [InlineData("Europe/Berlin", "2030-10-27T02:30", "0001-01-01T00:00", "Arrival is out of range.")]
    [InlineData("Asia/Calcutta", "2030-10-27T07:00", "2030-01-01T12:00", "2030-01-01T12:00+05:30")]
    [InlineData(null, "2030-10-27T01:30", "2030-01-01T12:00", "2030-01-01T12:00+00:00")]
    [InlineData("../zoneinfo/Europe/Berlin", "2030-10-27T01:30", null, "2030-10-27T01:30+00:00")]
    public async Task A_moment_is_edited_as_the_time_on_the_users_clock(string? zone, string shown, string? typed, string result)
    {
        await using var app = await StartAsync(localized: false);
        var visitor = new Visitor(app, "en", zone);

        var first = await visitor.GetAsync();
        var answer = await visitor.PostAsync(("Arrival", typed ?? shown));

        Assert.Equal(shown, Value(first, "Arrival"));
        Assert.Equal(BrowserZone.Find(zone) is null ? "The time is in UTC." : null, first.QuerySelector("#booking-arrival-hint")?.TextContent);
        Assert.Equal(result, app.Get<List<Booking>>() is [var saved] ? saved.Arrival.ToString("yyyy-MM-ddTHH:mmzzz", CultureInfo.InvariantCulture) : Text(answer, "#errors"));
    }

    [Fact]
    public async Task A_time_that_was_shown_in_UTC_is_read_so_though_the_zone_is_known_by_now()
    {
        await using var app = await StartAsync(localized: false);

        await new Visitor(app, "en", "Asia/Tokyo").PostAsync(("Arrival", "2030-10-27T01:30"), ("Arrival[$zone]", "UTC"));

        Assert.Equal(new Booking().Arrival, Assert.Single(app.Get<List<Booking>>()).Arrival);
    }

    [Fact]
    public void Html_content_is_markup_among_elements_and_text_in_an_attribute()
    {
        var greeting = new LocalizedHtmlString("key", "<b>Grüß</b> \"{0}\"", isResourceNotFound: false, "<Ada>");
        IHtmlContent[] parts = [new TagBuilder("i"), new HtmlString("<br>")];

        Html html = $"""<p title="{greeting}">{greeting}{parts}</p><a href="{new HtmlString("javascript&#58;x")}"></a>""";

        Assert.Equal("""<p title="&lt;b&gt;Grüß&lt;/b&gt; &quot;&lt;Ada&gt;&quot;"><b>Grüß</b> "&lt;Ada&gt;"<i></i><br></p><a href="about:invalid#blocked"></a>""", html.ToString());
    }

    [Fact]
    public void The_guide_lists_each_text_that_a_translator_needs()
    {
        var guide = File.ReadAllLines(Repository.PathOf("docs/languages.md"));

        var texts = Directory.EnumerateFiles(Repository.PathOf("src/Tandem"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), """[Tt]exts\["([^"]+)"[,\]]""")).Select(match => match.Groups[1].Value).ToList();

        Assert.Contains("Yes", texts);
        Assert.Empty(texts.Except(guide));
    }

    static string Text(IHtmlDocument page, string selector) => page.QuerySelector(selector)!.TextContent;

    static string? Value(IHtmlDocument page, string name) => page.QuerySelector($"[name={name}]")!.GetAttribute("value");

    static Task<TestApp> StartAsync(bool localized) => TestApp.StartAsync(
        app =>
        {
            if (localized)
            {
                app.UseRequestLocalization("en", "de");
            }

            app.MapLive<BookingPage>("/").WithLayout(page => $"<h1>{page.Services.GetService<IStringLocalizer<Booking>>()?["Bookings"]}</h1>{page.Content}");
        },
        builder =>
        {
            builder.Services.AddSingleton(new List<Booking>());
            if (localized)
            {
                builder.Services.AddLocalization(options => options.ResourcesPath = "Languages/Resources").AddMvcCore().AddDataAnnotationsLocalization();
            }
        });

    sealed class Visitor(TestApp app, string languages, string? zone = null)
    {
        readonly CookieContainer cookies = new();

        public Task<IHtmlDocument> GetAsync() => SendAsync(null);

        /// <summary>Opens the page, changes some fields, and submits.</summary>
        public async Task<IHtmlDocument> PostAsync(params (string Name, string Text)[] typed)
        {
            var fields = (await GetAsync()).QuerySelectorAll<IHtmlInputElement>("input").ToDictionary(input => input.Name!, input => input.GetAttribute("value") ?? "");
            Array.ForEach(typed, field => fields[field.Name] = field.Text);
            return await SendAsync(new FormUrlEncodedContent(fields));
        }

        async Task<IHtmlDocument> SendAsync(HttpContent? content)
        {
            if (zone is not null)
            {
                cookies.Add(app.Url, new Cookie("tandem-zone", Uri.EscapeDataString(zone)));
            }

            using var http = new HttpClient(new HttpClientHandler { CookieContainer = cookies });
            http.DefaultRequestHeaders.Add("Accept-Language", languages);
            using var response = await (content is null ? http.GetAsync(app.Url) : http.PostAsync(app.Url, content));
            return new HtmlParser().ParseDocument(await response.Content.ReadAsStringAsync());
        }
    }

    sealed partial class BookingPage(List<Booking> saved) : LiveView
    {
        readonly Form<Booking> form = new(new());

        [LiveEvent] void Save(Form<Booking> form) => saved.AddRange(form.IsValid ? [form.Value] : []);

        protected override Html Render() => $"""
            <form live-submit="save">
              {form.Field(b => b.Name).Input()}{form.Field(b => b.Price).Input()}{form.Field(b => b.Weight).Input()}{form.Field(b => b.Ratio).Input(("type", "number"))}
              {form.Field(b => b.Nights).Input()}{form.Field(b => b.Board).Input()}{form.Field(b => b.Pets).Input()}{form.Field(b => b.Arrival).Input()}
              <p id="errors">{string.Join(' ', form.Errors)}</p>
            </form>
            """;
    }
}
