using Tandem.Testing;

namespace Tandem.Tests.Views;

public sealed partial class ProvidedValueTests
{
    [Fact]
    public async Task A_value_reaches_all_components_below_and_the_nearest_of_its_type_wins()
    {
        await using var browser = await TestBrowser.StartAsync(app => app.MapLive<Shop>("/"));
        var page = await browser.OpenAsync("/");
        Assert.Equal(["none/none", "light/light", "light/light", "sepia/sepia"], Labels(page));

        await page.ClickAsync("button");
        Assert.Equal(["none/none", "light/dark", "light/dark", "sepia/sepia"], Labels(page));

        await page.RemountAsync();
        Assert.Equal(["none/none", "dark/dark", "dark/dark", "sepia/sepia"], Labels(page));
    }

    [Fact]
    public async Task A_layout_provides_to_the_view_and_its_components()
    {
        await using var browser = await TestBrowser.StartAsync(app => app.MapLive<Shop>("/").WithLayout(layout => Html.Provide(new Theme(layout.Url), layout.Content)));
        var page = await browser.OpenAsync("/?a");

        await page.ClickAsync("a");

        Assert.Equal(("/?b", "/?a//?b"), (page.Text("h1"), Labels(page)[0]));
    }

    private static string[] Labels(TestPage page) => [.. page.Document.QuerySelectorAll("i").Select(label => label.TextContent)];

    private sealed record Theme(string Name);

    private sealed partial class Shop : LiveView
    {
        private static readonly string[] Rows = ["row"];

        [Keep] private string theme = "light";

        [LiveEvent] private void Darken() => theme = "dark";

        protected override Html Render() => $"""
            <h1>{Provided<Theme>()?.Name}</h1><button live-click="darken"></button><a href="?b" live-patch></a>
            {Html.Component<Label>("outside")}
            {Html.Provide(new Theme(theme), Html.Provide(7, $"""
                {Html.Each(Rows, row => row, static row => Html.Component<Label>(row), reuseRows: true)}
                {Html.Component<Panel>("panel", panel => panel.Body = Html.Component<Label>("content"))}
                """))}
            """;
    }

    private sealed class Panel : LiveComponent
    {
        public Html Body { get; set; }

        protected override Html Render() => $"{Html.Component<Label>("own")}{Html.Provide(new Theme("sepia"), Body)}";
    }

    private sealed class Label : LiveComponent
    {
        private string atMount = "";

        private string Now => Provided<Theme>()?.Name ?? "none";

        protected internal override ValueTask MountAsync()
        {
            atMount = Now;
            return default;
        }

        protected override Html Render() => $"<i>{atMount}/{Now}</i>";
    }
}
