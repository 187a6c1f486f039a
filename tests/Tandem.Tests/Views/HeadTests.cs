using Tandem.Testing;
using Tandem.Views;

namespace Tandem.Tests.Views;

public sealed partial class HeadTests
{
    private const string Added = """<meta live-head name="description" content="&quot;ü&lt;">""";

    [Theory]
    [InlineData("<html><head><title>ü</title>", "</HEAD><body>")]
    [InlineData("<!doctype html>\n<title>a</head></title><!-- </head> --><script>'</head>'</script>", "<main>")]
    [InlineData("""<head><template><p><meta name="description"></p></template>""", "<body>")]
    [InlineData("", "")]
    public async Task The_first_response_has_it_at_the_end_of_any_documents_head(string before, string after)
    {
        await using var app = await TestApp.StartAsync(app => app.MapLive<Article>("/").WithDocument(page => $"{Html.Raw(before)}{Html.Raw(after)}{page.Content}"));

        var page = await WirePage.FetchAsync(app.Url, "/?summary=%22ü%3C");

        Assert.StartsWith($"{before}{Added}{after}<div live-root>", page.Html);
    }

    [Fact]
    public async Task It_follows_events_navigation_and_remounts_and_stands_in_for_the_documents_own()
    {
        await using var browser = await TestBrowser.StartAsync(app => app.MapLive<Article>("/").WithDocument(page =>
            $"""<head><meta name="Description" content="site"><meta name="robots" content="all"></head><body>{page.Content}</body>"""));
        var page = await browser.OpenAsync("/?summary=first");
        Assert.Equal("all first", Contents());

        await page.ClickAsync("#plain");
        Assert.Equal("site all", Contents());

        await page.ClickAsync("button");
        Assert.Equal("all edited", Contents());

        await page.RemountAsync();
        Assert.Equal("site all", Contents());

        string Contents() => string.Join(' ', page.Document.Head!.Children.Where(child => child.LocalName == "meta").Select(meta => meta.GetAttribute("content")));
    }

    [Theory]
    [InlineData("<title>a</title>", "Set Title")]
    [InlineData("""<script src="/a.js"></script>""", "would not run")]
    [InlineData("<div></div>", "It takes <meta>")]
    [InlineData("words", "It takes <meta>")]
    [InlineData("</head>", "It takes <meta>")]
    [InlineData("<style>a{}", "Close it")]
    public void What_would_not_work_there_is_refused(string markup, string advice) =>
        Assert.Contains(advice, Assert.Throws<ArgumentException>(() => new PageHead(Html.Raw(markup))).Message);

    [Fact]
    public void Styles_and_structured_data_pass() => Assert.Equal(
        """<style live-head>a>b{}</style><script live-head type="application/ld+json">{}</script>""",
        new PageHead(Html.Raw("""<style>a>b{}</style> <!-- data --> <script type="application/ld+json">{}</script>""")).Markup);

    [Fact]
    public async Task A_view_from_before_these_members_keeps_its_own_of_the_same_names()
    {
        await using var app = await TestApp.StartAsync<Older>();

        Assert.Contains("<p>one two three</p>", (await WirePage.FetchAsync(app.Url)).Html);
    }

    private sealed partial class Older : LiveView
    {
        [Keep] private string Head { get; set; } = "one";

        private static string AssetUrl(string path) => path;

        private static string Provided => "three";

        protected override Html Render() => $"<p>{string.Join(' ', Head, AssetUrl("two"), Provided)}</p>";
    }

    private sealed partial class Article : LiveView
    {
        protected internal override ValueTask ParamsChangedAsync()
        {
            if (Params["summary"] is { } summary)
            {
                Describe(summary);
            }

            return default;
        }

        [LiveEvent] private void Describe(string summary) => Head = $"""<meta name="description" content="{summary}">""";

        protected override Html Render() => $"""<a id="plain" href="/" live-navigate></a><button live-click="describe" live-value-summary="edited"></button>""";
    }
}
