using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Tandem.Browser.Tests.Engines;

/// <summary>Submits and patches do what the browser itself would.</summary>
public abstract class NativeBehaviourTests(Engine engine) : EngineTest(engine)
{
    [Fact]
    public async Task A_button_with_the_dialog_method_closes_its_dialog_and_no_more()
    {
        await OpenAsync(() => $"""
            <button id="open" live-show="dialog">Delete</button>
            <dialog><form live-submit="one"><button id="cancel" formmethod="dialog" value="no">Cancel</button></form></dialog>
            """);
        await ClickAsync("#open");

        await ClickAsync("#cancel");

        await ExpectEventsAsync();
        await ExpectAsync("[$('dialog').open, $('dialog').returnValue]", "false,no");
    }

    [Fact]
    public async Task A_modal_dialog_that_the_server_closes_leaves_the_page_usable()
    {
        var isShown = true;
        await OpenAsync(() => $"""<button live-click="one" live-show="dialog">Open</button>{Html.If(isShown, $"<dialog>Busy</dialog>")}""");
        await ClickAsync("button");

        await ChangeAsync(() => isShown = false);
        await ClickAsync("button");

        await ExpectEventsAsync("one", "one");
    }

    [Fact]
    public async Task A_submit_button_that_its_own_click_disables_still_submits()
    {
        await OpenAsync(() => $"""<form live-submit="two"><button name="how" value="now" live-click="one" live-disable-with="Saving">Save</button></form>""");

        await ClickAsync("button");

        await ExpectEventsAsync("one value=now how=now", "two how=now");
        await ExpectAsync("[$('button').textContent, $('button').disabled]", "Save,false");
    }

    [Theory]
    [InlineData("xabcd")]
    [InlineData("xbcad")]
    public async Task Rows_end_in_the_servers_order_whatever_a_script_has_moved(string final)
    {
        var rows = "abcd";
        await OpenAsync(() => $"<ul>{Html.Each(rows, row => row, row => $"""<li id="{row}">{row}</li>""")}</ul>");

        await Tab.EvaluateAsync("$('#d').before($('#a'))");
        await ChangeAsync(() => rows = "xabcd");
        await ChangeAsync(() => rows = final);

        await ExpectSettledAsync("$('ul').textContent", final);
    }

    [Fact]
    public async Task An_ignored_element_with_a_new_id_is_a_new_element_with_a_new_hook()
    {
        var id = 1;
        Script = "window.Hooks = { Chart: { mounted() { this.el.append(this.el.id) } } }";
        await OpenAsync(() => $"""<p id="chart-{id}" live-hook="Chart" live-update="ignore"></p>""");

        await ChangeAsync(() => id = 2);

        await ExpectAsync("$('p').textContent", "chart-2");
    }

    [Fact]
    public async Task A_changed_source_loads_the_new_track()
    {
        var track = "a";
        Scene.Render = () => $"""<audio preload="none"><source src="/tracks/{track}"></audio>""";
        await StartAsync(app =>
        {
            app.MapLive<Client.SceneView>("/");
            app.MapGet("/tracks/{name}", () => Results.NoContent());
        });
        await GoAsync("/");

        await ChangeAsync(() => track = "b");

        await ExpectAsync("$('audio').currentSrc", Network.At("/tracks/b"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(150)]
    public async Task Older_messages_that_are_prepended_leave_the_readers_place_alone(int scroll)
    {
        const string Top = "Math.round($('#m10').getBoundingClientRect().top)";
        var feed = new LiveStream();
        await OpenAsync(() => $"<ol>{feed}</ol>");
        await Tab.EvaluateAsync("$('ol').style.cssText = 'height: 200px; overflow: auto'");
        await ChangeAsync(() => Enumerable.Range(10, 10).ToList().ForEach(id => feed.Append(Row(id))));
        await Tab.EvaluateAsync($"$('ol').scrollTop = {scroll}");
        var before = await Tab.EvaluateAsync(Top);

        await ChangeAsync(() => Enumerable.Range(7, 3).Reverse().ToList().ForEach(id => feed.Prepend(Row(id))));

        await ExpectSettledAsync(Top, before);

        static Html Row(int id) => $"""<li id="m{id}">{id}<svg height="100"></svg></li>""";
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : NativeBehaviourTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : NativeBehaviourTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : NativeBehaviourTests(engine);
}
