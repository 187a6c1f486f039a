using Microsoft.Playwright;

namespace Tandem.Browser.Tests.Client;

public sealed class AnimationTests : SceneTest
{
    private readonly List<string> rows = ["a", "b", "c", "d"];

    [Fact]
    public async Task A_new_row_has_its_class_until_its_animation_ends()
    {
        await OpenListAsync();
        Assert.Equal("0", await EvaluateAsync("document.getAnimations().length"));

        await ChangeAsync(() => rows.Add("e"));
        await Expect(".in").ToHaveTextAsync(["e"]);

        await FinishAsync();
        await Expect(".in").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Rows_that_leave_keep_their_places_through_other_patches_and_count_for_nothing()
    {
        await OpenListAsync();

        await ChangeAsync(() => rows.Remove("c"));
        await ChangeAsync(() => rows.RemoveRange(0, 2));
        await ChangeAsync(() => rows.Add("e"));
        await Expect("li").ToHaveTextAsync(["a", "b", "c", "d", "e"]);
        await Expect(".out[inert]").ToHaveTextAsync(["a", "b", "c"]);
        Assert.Equal("true", await EvaluateAsync("document.getElementById('c').getAnimations()[0].currentTime > 0"));
        await Page.ClickAsync("button");
        await ExpectEventsAsync("one d=x e=x");

        await ChangeAsync(() => rows.Add("b"));
        await Expect("li").ToHaveTextAsync(["a", "c", "d", "e", "b"]);
        await FinishAsync();
        await Expect("li").ToHaveTextAsync(["d", "e", "b"]);
        Assert.Equal(0, Resyncs);
    }

    [Fact]
    public async Task Nothing_moves_for_a_user_who_prefers_reduced_motion()
    {
        await Page.EmulateMediaAsync(new() { ReducedMotion = ReducedMotion.Reduce });
        await OpenListAsync();

        await ChangeAsync(() => rows[0] = "z");

        Assert.Equal("0,4", await EvaluateAsync("[document.getAnimations().length, document.querySelectorAll('li').length]"));
    }

    private async Task OpenListAsync()
    {
        await OpenAsync(() => $"""
            <form live-submit="one"><button>Send</button><ul>{Html.Each(rows, row => row, row => $"""
                <li id="{row}" live-enter="in" live-leave="out">{row}<input name="{row}" value="x"></li>
                """)}</ul></form>
            """);
        await EvaluateAsync("""
            new CSSStyleSheet().replace('@keyframes in { from { opacity: 0 } } .in { animation: in 600s } .out { opacity: 0; transition: opacity 600s }')
              .then(sheet => document.adoptedStyleSheets = [sheet])
            """);
    }

    private Task<string> FinishAsync() => EvaluateAsync("document.getAnimations().forEach(animation => animation.finish())");
}
