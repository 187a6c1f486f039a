using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Tandem.Browser.Tests.Client;

public sealed partial class HeadTests : SceneTest
{
    private const string Red = "rgb(255, 0, 0)";
    private const string Black = "rgb(0, 0, 0)";

    private int stylesheetRequests;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_head_follows_navigation_and_back_and_a_stylesheet_that_stays_is_left_alone(bool isHttpOnly)
    {
        await StartAsync(app => Map(app, isHttpOnly));
        await GoAsync("/?summary=first");
        await ExpectHeadAsync("first", Red);

        await Page.ClickAsync("button");
        await ExpectHeadAsync("edited", Red);
        Assert.Equal(1, stylesheetRequests);

        await Page.ClickAsync("a");
        await ExpectHeadAsync("site", Black);

        await Page.GoBackAsync();
        await ExpectHeadAsync("first", Red);
    }

    [Fact]
    public async Task After_a_remount_the_head_is_that_of_the_new_instance()
    {
        await StartAsync(app => Map(app));
        await GoAsync("/");
        await Page.ClickAsync("button");
        await ExpectHeadAsync("edited", Red);

        await App.StopAsync();
        await StartAsync(app => Map(app));

        await ExpectHeadAsync("site", Black);
    }

    private static Html Document(LivePage page) => $"""
        <!DOCTYPE html>
        <html><head><meta name="description" content="site"><script type="module" async src="{page.ScriptUrl}"></script></head><body>{page.Content}</body></html>
        """;

    private void Map(WebApplication app, bool isHttpOnly = false)
    {
        app.MapLive<Article>("/").WithDocument(Document).WithHttpOnly(isHttpOnly);
        app.MapGet("/article.css", () =>
        {
            Interlocked.Increment(ref stylesheetRequests);
            return Results.Text("h1 { color: red }", "text/css");
        });
    }

    private async Task ExpectHeadAsync(string description, string color)
    {
        await Expect("head meta[name=description]").ToHaveAttributeAsync("content", description);
        await Expect("h1").ToHaveCSSAsync("color", color);
    }

    private sealed partial class Article : LiveView
    {
        protected internal override ValueTask MountAsync()
        {
            if (Params["summary"] is { } summary)
            {
                Describe(summary);
            }

            return default;
        }

        [LiveEvent]
        private void Describe(string summary) => Head = $"""
            <meta name="description" content="{summary}">
            <link rel="stylesheet" href="/article.css">
            <meta property="og:description" content="{summary}">
            """;

        protected override Html Render() => $"""<h1>Article</h1><a href="/" live-navigate>Plain</a><button live-click="describe" live-value-summary="edited">Edit</button>""";
    }
}
