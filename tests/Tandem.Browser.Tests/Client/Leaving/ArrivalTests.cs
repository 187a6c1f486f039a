using Microsoft.Playwright;

namespace Tandem.Browser.Tests.Client;

public sealed class ArrivalTests : TwoPagesTest
{
    [Fact]
    public async Task The_focus_lands_on_the_new_pages_heading_or_fragment_and_without_a_heading_the_title_is_announced()
    {
        await OpenFirstAsync(() => $"""<a id="patch" href="?page=2" live-patch>a</a><a id="deep" href="/second#end" live-navigate>b</a>""");
        await Page.ClickAsync("#patch");
        await Expect(Page).ToHaveURLAsync(App.At("/?page=2"));
        await Expect("#patch").ToBeFocusedAsync();

        await Page.PressAsync("#second", "Enter");
        await Expect("h1").ToBeFocusedAsync();
        await Page.Keyboard.PressAsync("Tab");
        await Expect("button").ToBeFocusedAsync();
        await Expect("[tabindex]").ToHaveCountAsync(0);

        await EvaluateAsync("history.back()");
        await Expect("main").ToBeFocusedAsync();

        await Page.ClickAsync("#deep");
        await Expect("#end").ToBeFocusedAsync();
        await Expect("live-announcer[aria-live]").ToHaveTextAsync("The second page");
    }

    [Fact]
    public async Task A_link_in_a_modal_lands_on_the_heading_though_the_next_view_keeps_the_opener()
    {
        var isOpen = false;
        await OpenFirstAsync(() => $"""
            <h1>First</h1><button live-click="one">Open</button><dialog live-modal open="{isOpen}"><a href="/second" live-navigate>Go</a></dialog>
            """);
        Scene.Handle = _ => isOpen = true;
        await Page.ClickAsync("button");

        await Page.ClickAsync("dialog a");

        await Expect("h1:focus").ToHaveTextAsync("Second");
    }

    [Fact]
    public async Task A_view_transition_shows_a_navigation_unless_the_user_prefers_reduced_motion()
    {
        await OpenFirstAsync(() => $"""<a id="smooth" href="/second" live-navigate live-transition>a</a>""");
        await EvaluateAsync("""
            (start => {
              window.seen = [];
              const heading = () => document.querySelector("h1")?.textContent ?? "First";
              document.startViewTransition = apply => start(() => { seen.push(heading()); apply(); seen.push(heading()); });
            })(document.startViewTransition.bind(document))
            """);

        await VisitAsync("#second");
        await VisitAsync("#smooth");
        await Page.EmulateMediaAsync(new() { ReducedMotion = ReducedMotion.Reduce });
        await VisitAsync("#smooth");

        Assert.Equal("First,Second", await EvaluateAsync("seen"));

        async Task VisitAsync(string link)
        {
            await Page.ClickAsync(link);
            await Expect("h1").ToBeFocusedAsync();
            await Page.ClickAsync("#first");
            await Expect("#smooth").ToBeVisibleAsync();
        }
    }

    [Fact]
    public async Task Updates_that_arrive_while_a_transition_takes_its_picture_wait_their_turn()
    {
        var count = 0;
        await OpenFirstAsync(() => $"""<a id="patch" href="?page=2" live-patch live-transition>a</a><button live-click="one">{count}</button>""");
        Scene.Handle = _ => count++;
        await EvaluateAsync("void (window.asked = new Promise(done => document.startViewTransition = apply => (done(apply), { ready: Promise.resolve() })))");

        await Page.ClickAsync("#patch");
        await Page.ClickAsync("button");
        await Wait.UntilAsync(() => count == 1, "The click is handled");
        await Expect("button.live-click-loading").ToHaveTextAsync("0");
        await EvaluateAsync("asked.then(apply => apply())");

        await Expect("button").ToHaveTextAsync("1");
        await Expect(Page).ToHaveURLAsync(App.At("/?page=2"));
    }
}
