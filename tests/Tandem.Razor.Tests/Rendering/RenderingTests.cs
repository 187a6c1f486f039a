using System.Globalization;
using Microsoft.AspNetCore.Html;
using Tandem.Razor.Tests.Pages;

namespace Tandem.Razor.Tests.Rendering;

public sealed class RenderingTests
{
    [Theory]
    [InlineData(null, false)]
    [InlineData("", true)]
    [InlineData("\"'><script>&amp;\r\n", true)]
    [InlineData(" JaVa\tscript:alert(1)", false)]
    public void Holes_follow_the_rules_of_inline_templates(string? text, bool flag)
    {
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo("de-DE");
        var price = 1.5m;
        Html inline = $"""<a href="{text}" title='{price}' data-price="{price}" data-text="{text}" class="a {text}" lang={text} hidden="{flag}" aria-busy="{flag}">{text}: {price}</a><textarea>{text}</textarea>""";

        Assert.Equal(inline + "\n", Html.Holes((text, flag, price)).ToString());
    }

    [Fact]
    public void A_block_in_a_URL_cannot_put_a_script_together() =>
        Assert.Contains("href=\"about:invalid#blocked\"", Html.BlockInUrl("script:alert(1)").ToString());

    [Fact]
    public void Html_content_is_markup_among_elements_and_text_in_an_attribute() =>
        Assert.Equal("<p title=\"&lt;b&gt;&quot;ü&lt;/b&gt;\"><b>\"&uuml;</b></p>\n", Html.Content(new HtmlString("<b>\"&uuml;</b>")).ToString());

    [Fact]
    public void An_exception_names_the_templates_line_and_spoils_no_later_render()
    {
        var exception = Assert.Throws<FormatException>(() => Html.Throwing(() => throw new FormatException()));

        Assert.Contains("Throwing.live.cshtml:line 2", exception.StackTrace);
        Assert.Equal("<ul><li>fine</li></ul>\n", Html.Throwing(() => "fine").ToString());
    }

    [Fact]
    public async Task Templates_serve_as_layout_and_document_beside_Razor_Pages()
    {
        await using var app = await TestApp.StartAsync(
            app =>
            {
                app.MapRazorPages();
                app.MapLive<Home>("/");
            },
            builder =>
            {
                builder.Services.AddRazorPages().AddApplicationPart(typeof(Home).Assembly);
                builder.Services.AddTandem().WithLayout(Html.Frame).WithDocument(Html.Document);
            });

        await using var live = await WirePage.OpenAsync(app.Url);
        await using var classic = await WirePage.FetchAsync(app.Url, "/Classic");

        Assert.StartsWith("<!doctype html>\n<html lang=\"en\">\n<head>\n    <title>Home</title>", live.Html);
        Assert.Contains("""<a href="/" aria-current="page">Home</a>""", live.Html);

        // The folder's tag helpers would have added a token to the form, and resolved the link.
        Assert.Contains("""<form method="post"><a href="~/about">Hello</a></form>""", live.Html);
        Assert.Equal("<a href=\"/Classic\"><b>MVC</b></a>\n", classic.Html);
    }

    private sealed class Home : LiveView
    {
        protected override Html Render() => Html.Greeting();
    }
}
