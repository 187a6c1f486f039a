using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Tandem.Browser.Tests.Client;

/// <summary>A patch takes effect as a fresh load of its markup would, and leaves the reader's place alone.</summary>
public sealed class FreshLoadTests : SceneTest
{
    private int version = 1;

    [Fact]
    public async Task Shadow_roots_are_patched_added_and_morphed_and_their_bindings_work()
    {
        await OpenAsync(
            () => $"""
                <div><template shadowrootmode="open"><button live-click="one">first {version}</button></template></div>
                {Html.If(version > 1, $"""<div><template shadowrootmode="open"><b>added {version}</b></template></div>""")}
                {Html.Raw($"<div><template shadowrootmode=open><i>raw {version}</i></template></div>")}
                """,
            _ => version++);

        await Page.ClickAsync("button");
        await Page.ClickAsync("button");
        await RoundTripAsync();

        Assert.Equal("first 3,added 3,raw 3", await EvaluateAsync("[...document.querySelectorAll('main div')].map(host => host.shadowRoot.textContent)"));
        Assert.Equal(0, Resyncs);
    }

    [Fact]
    public async Task A_frame_with_another_source_adds_nothing_to_the_history()
    {
        Scene.Render = () => $"""<iframe src="/frame/{version}"></iframe>""";
        await StartAsync(app =>
        {
            app.MapLive<SceneView>("/");
            app.MapGet("/frame/{number}", (int number) => Results.Content($"<p>{number}</p>", "text/html"));
        });
        await GoAsync("/");
        var entries = await EvaluateAsync("history.length");

        await ChangeAsync(() => version++);

        await Expect(Page.FrameLocator("iframe").Locator("p")).ToHaveTextAsync("2");
        Assert.Equal(entries, await EvaluateAsync("history.length"));
    }

    [Fact]
    public async Task A_player_follows_muted_and_stops_when_its_source_goes()
    {
        await OpenAsync(() => $"""<audio src="{(version == 1 ? "/track" : null)}" muted="{version == 2}"></audio>""");
        await EvaluateAsync("document.querySelector('audio').onemptied = event => event.target.title = 'emptied'");

        await ChangeAsync(() => version++);

        await Expect("audio[title=emptied]").ToHaveJSPropertyAsync("muted", true);
    }

    [Fact]
    public async Task A_selection_stays_while_its_text_grows()
    {
        var text = "one two";
        await OpenAsync(() => $"<p>{text}</p>{Html.Raw($"<p>{text}</p>")}");

        foreach (var index in new[] { 0, 1 })
        {
            await EvaluateAsync($"(node => getSelection().setBaseAndExtent(node, 4, node, 7))(document.querySelectorAll('p')[{index}].firstChild)");
            await ChangeAsync(() => text += " more");
            Assert.Equal("two", await EvaluateAsync("getSelection()"));
        }
    }

    [Fact]
    public async Task Editable_content_keeps_typing_through_late_echoes_and_takes_the_servers_rewrite()
    {
        var text = "";
        await Page.AddInitScriptAsync("window.Hooks = { Edit: { mounted() { this.el.oninput = () => this.pushEvent('one', { text: this.el.innerText }) } } }");
        await OpenAsync(() => $"""<div contenteditable live-hook="Edit">{text}</div>""", received => text = received["text"]);
        HoldAnswers();
        await Page.Locator("[contenteditable]").PressSequentiallyAsync("ac");
        await Page.Keyboard.PressAsync("ArrowLeft");
        await AnswerAsync();
        await AnswerAsync();

        await ChangeAsync(() => text = "AC");
        await Page.Keyboard.PressAsync("b");

        await Expect("[contenteditable]").ToHaveTextAsync("AbC");
    }

    [Theory]
    [InlineData("static", "<b>empty</b>", 0)]
    [InlineData("holes", "<b>2</b>", 1)]
    [InlineData("patched", "<b>2</b>", 0)]
    public async Task A_hooks_element_with_another_id_is_new_before_events_are_pushed_to_it(string content, string expected, int resyncs)
    {
        await Page.AddInitScriptAsync("""
            window.calls = [];
            window.Hooks = { Chart: {
              mounted() { this.el.append("drawn"); this.handleEvent("data", () => calls.push(`data ${this.el.id}`)) },
              destroyed() { calls.push(`destroyed ${this.el.id}`) },
            } };
            """);
        await OpenAsync(() => content switch
        {
            "static" => $"""<div id="c{version}" live-hook="Chart" live-update="ignore"><b>empty</b></div>""",
            "holes" => $"""<div id="c{version}" live-hook="Chart" live-update="ignore"><b>{version}</b></div>""",
            _ => (Html)$"""<div id="c{version}" live-hook="Chart"><b>{version}</b></div>""",
        });

        await ChangeAsync(() => Scene.View.Push("data", $"{version++}"));
        await RoundTripAsync();

        Assert.Equal($"{expected}drawn,destroyed c1,data c2", await EvaluateAsync("[c2.innerHTML, calls]"));
        Assert.Equal(resyncs, Resyncs);
    }
}
