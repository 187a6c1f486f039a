namespace Tandem.Browser.Tests.Engines;

public abstract class NavigationTests(Engine engine) : EngineTest(engine)
{
    private const string Place = "[location.pathname + location.search + location.hash, document.title, $('h1').textContent, Math.round(scrollY)]";

    [Fact]
    public async Task Back_and_forward_restore_the_view_its_title_and_its_scroll_position()
    {
        await OpenListAsync();
        await ScrollToAsync(2000);

        await ClickAsync("#article");
        await ExpectAsync(Place, "/article,Article,Article,0");
        await ScrollToAsync(100);

        await Tab.EvaluateAsync("history.back()");
        await ExpectAsync(Place, "/,List 1,List 1,2000");
        await Tab.EvaluateAsync("history.forward()");
        await ExpectAsync(Place, "/article,Article,Article,100");
    }

    [Fact]
    public async Task A_query_change_keeps_the_scroll_and_the_draft()
    {
        await OpenListAsync();
        await TypeAsync("input", "draft");
        await ScrollToAsync(500);

        await ClickAsync("#next");

        await ExpectAsync($"[{Place}, $('input').value]", "/?page=2,List 2,List 2,500,draft");
    }

    [Fact]
    public async Task Back_from_another_document_finds_the_page_alive_and_where_it_was()
    {
        await OpenListAsync();
        await ClickAsync("#next");
        await ExpectAsync("document.title", "List 2");
        await ScrollToAsync(700);
        await ClickAsync("#plain");
        await ExpectAsync("document.title", "Plain");

        await Tab.EvaluateAsync("history.back()");
        await ExpectAsync(Place, "/?page=2,List 2,List 2,700");
        await ConnectedAsync();
        await ClickAsync("#next");

        await ExpectAsync(Place, "/?page=3,List 3,List 3,700");
    }

    [Theory]
    [InlineData("100%", "100%")]
    [InlineData("caf%C3%A9", "café")]
    public async Task A_live_link_treats_a_fragment_as_a_plain_load_does(string fragment, string target)
    {
        await OpenListAsync();
        await Tab.EvaluateAsync($"$('#article').hash = '{fragment}'");

        await ClickAsync("#article");
        await ExpectAsync("[location.hash, $(':target').id, Math.abs($(':target').getBoundingClientRect().top) < 1]", $"#{fragment},{target},true");
        await ClickAsync("#list");
        await ExpectAsync(Place, "/,List 1,List 1,0");

        await Tab.EvaluateAsync("history.back()");
        await ExpectAsync("[location.hash, $('h1').textContent]", $"#{fragment},Article");
    }

    [Fact]
    public async Task A_hook_that_a_live_link_brings_sees_the_new_address()
    {
        await OpenListAsync();

        await ClickAsync("#article");

        await ExpectAsync("$('[live-hook]').title", "/article");
    }

    private async Task OpenListAsync()
    {
        Script = """
            window.Hooks = { Address: { mounted() { this.el.title = location.pathname } } };
            const sheet = new CSSStyleSheet();
            sheet.replaceSync("nav { position: fixed; top: 0; right: 50px } p { height: 3000px }");
            document.adoptedStyleSheets = [sheet];
            """;
        await StartAsync(app =>
        {
            app.MapLive<Listing>("/");
            app.MapLive<Article>("/article");
        });
        await GoAsync("/");
    }

    private Task ScrollToAsync(int y) =>
        Tab.EvaluateAsync($"new Promise(done => [addEventListener('scroll', done, {{ once: true }}), scrollTo(0, {y})])");

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : NavigationTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : NavigationTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : NavigationTests(engine);

    private sealed class Listing : LiveView
    {
        private int Number => Params.Get("page", 1);

        protected internal override ValueTask ParamsChangedAsync()
        {
            Title = $"List {Number}";
            return default;
        }

        protected override Html Render() => $"""
            <nav>
              <a id="article" href="/article" live-navigate>Article</a> <a id="next" href="?page={Number + 1}" live-patch>Next</a>
              <a id="plain" href="/plain">Plain</a> <input>
            </nav>
            <h1>{Title}</h1><p></p>
            """;
    }

    private sealed class Article : LiveView
    {
        protected internal override ValueTask MountAsync()
        {
            Title = "Article";
            return default;
        }

        protected override Html Render() => $"""
            <nav><a id="list" href="/" live-navigate>List</a></nav>
            <h1 live-hook="Address">Article</h1><p></p><p id="100%">All</p><p id="café">Coffee</p>
            """;
    }
}
