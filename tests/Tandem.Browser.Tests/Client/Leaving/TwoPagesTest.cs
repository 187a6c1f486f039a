using Microsoft.AspNetCore.Builder;

namespace Tandem.Browser.Tests.Client;

/// <summary>Has two pages with links between them. The test supplies the content of the first.</summary>
public abstract class TwoPagesTest : SceneTest
{
    protected async Task OpenFirstAsync(Func<Html> first)
    {
        Scene.Render = first;
        await StartPagesAsync();
        await GoAsync("/");
    }

    protected Task StartPagesAsync() =>
        StartAsync(app =>
        {
            var pages = app.MapGroup("").WithLayout(page => $"""
                <nav><a id="first" href="/" live-navigate>1</a><a id="second" href="/second" live-navigate>2</a></nav>{page.Content}
                """);
            pages.MapLive<SceneView>("/");
            pages.MapLive<Second>("/second");
            app.MapPost("/plain", () => "Posted");
        });

    private sealed class Second : LiveView
    {
        protected internal override ValueTask MountAsync()
        {
            Title = "The second page";
            return default;
        }

        protected override Html Render() => $"""<main><h1>Second</h1><button>Next</button><p id="end">End</p></main>""";
    }
}
