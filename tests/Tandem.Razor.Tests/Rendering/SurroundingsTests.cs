using Tandem.Browser.Tests.Support;

namespace Tandem.Razor.Tests.Rendering;

public sealed partial class SurroundingsTests : BrowserTest
{
    [Fact]
    public async Task Boundaries_provided_values_asset_URLs_and_heads_work_in_Razor()
    {
        var app = Own(await TestApp.StartAsync<Cake>());
        await Page.GotoAsync(app.At());
        await Expect("img").ToHaveAttributeAsync("src", "/sorry.svg");
        await Expect("head meta[property='article:tag']").ToHaveCountAsync(2);

        await Page.ClickAsync("button");
        await Expect("li").ToHaveTextAsync(["6", "6"]);
        await Page.ClickAsync("button");
        await Expect("li").ToHaveTextAsync(["3", "3"]);
    }

    private sealed partial class Cake : LiveView
    {
        private int guests;

        protected internal override ValueTask MountAsync()
        {
            Head = Html.Tags(["sweet", "round"]);
            return default;
        }

        [LiveEvent]
        private void Next() => guests++;

        protected override Html Render() => Html.Guarded(guests);
    }
}

internal sealed class Share : LiveComponent
{
    protected override Html Render() => $"{6 / Provided<int>()}";
}
