using Tandem.Browser.Tests.Client;

namespace Tandem.Browser.Tests.Engines;

/// <summary>Dialogs, motion and the guard lean on parts of the platform in which engines differ.</summary>
public abstract class LeavingTests(Engine engine) : EngineTest(engine)
{
    [Fact]
    public async Task A_modal_that_the_server_removes_fades_above_a_page_that_is_usable_at_once()
    {
        var isOpen = false;
        Script = """
            const sheet = new CSSStyleSheet();
            sheet.replaceSync(".out { opacity: 0; transition: opacity 600s }");
            document.adoptedStyleSheets = [sheet];
            """;
        await OpenAsync(
            () => $"""<button id="open" live-click="one">Open</button>{Html.If(isOpen, $"""<dialog live-modal open live-leave="out" live-on-close="two"><button live-click="one">Done</button></dialog>""")}""",
            _ => isOpen = !isOpen);
        await TypeAsync("#open", Key.Enter);
        await ExpectAsync("$$('dialog:modal').length", "1");

        await ClickAsync("dialog button");

        await ExpectSettledAsync("[$$(':modal').length, $$('dialog.out:popover-open').length, document.activeElement.id]", "0,1,open");
        await Tab.EvaluateAsync("document.getAnimations().forEach(animation => animation.finish())");
        await ExpectAsync("$$('dialog').length", "0");
        await ExpectEventsAsync("one", "one");
    }

    [Fact]
    public async Task Back_waits_for_the_users_consent_and_then_lands_on_the_heading()
    {
        Script = "window.asked = 0; window.confirm = () => ++asked > 1;";
        Scene.Render = () => $"""<h1>Page</h1><a href="/next" live-navigate>Next</a><form live-guard><input></form>""";
        await StartAsync(app => app.MapLive<SceneView>("/{page?}"));
        await GoAsync("/");
        await ClickAsync("a");
        await ExpectAsync("[location.pathname, document.activeElement.localName]", "/next,h1");
        await TypeAsync("input", "draft");

        await Tab.EvaluateAsync("history.back()");
        await ExpectSettledAsync("[asked, location.pathname, $('input').value]", "1,/next,draft");

        await Tab.EvaluateAsync("history.back()");
        await ExpectSettledAsync("[asked, location.pathname, $('input').value, document.activeElement.localName]", "2,/,,h1");
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : LeavingTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : LeavingTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : LeavingTests(engine);
}
