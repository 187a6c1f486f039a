using Tandem.Browser.Tests.Client;

namespace Tandem.Browser.Tests.Engines;

public abstract class InvariantTests(Engine engine) : EngineTest(engine)
{
    // Describes the patched page and a fresh parse in the same terms. Comments mark holes, so they don't count.
    private const string Compare = """
        fresh => {
          const describe = parent => {
            const parts = [""];
            for (const node of (parent instanceof HTMLTemplateElement ? parent.content : parent).childNodes) {
              if (node instanceof Text) parts.push(parts.pop() + node.data);
              if (!(node instanceof Element)) continue;
              const attributes = [...node.attributes].map(({ namespaceURI, name, value }) => [name, namespaceURI, value]).sort();
              const state = node.matches("input,textarea,option") ? [node.value, node.checked, node.selected] : [];
              parts.push([node.constructor.name, node.localName, attributes, state, describe(node)], "");
            }
            return parts;
          };
          const expected = document.createElement("main");
          expected.innerHTML = window.trustedTypes?.createPolicy("test", { createHTML: text => text }).createHTML(fresh) ?? fresh;
          return [expected, document.querySelector("main")].map(main => JSON.stringify(describe(main))).join("\n");
        }
        """;

    [Fact]
    public async Task After_any_patches_the_page_equals_a_fresh_render()
    {
        await StartAsync();
        foreach (var seed in Seeds.Take(25))
        {
            var markup = new RandomMarkup(seed);
            Scene.Render = markup.Render;
            await GoAsync("/");
            for (var step = 0; step < 12; step++)
            {
                await ChangeAsync(markup.Edit);
                await ExpectFreshAsync(markup.Render(), seed, step);
            }

            // A resync would hide a wrong patch.
            Assert.True(await Tab.EvaluateAsync("resyncs") == "0", $"{Seeds.Repeat(seed)} The page needed a resync.");
        }
    }

    [Fact]
    public async Task After_a_resync_the_page_equals_a_fresh_render_and_can_be_patched_again()
    {
        await StartAsync();
        foreach (var seed in Seeds.Take(12))
        {
            var (markup, tripwire) = (new RandomMarkup(1000 + seed), 0);
            Scene.Render = () => $"<s>{tripwire}</s>{markup.Render()}";
            await GoAsync("/");
            for (var step = 0; step < 6; step++)
            {
                var trips = step % 2 == 0;
                await Tab.EvaluateAsync(trips ? "document.querySelector('s').remove()" : "0");
                await ChangeAsync(() =>
                {
                    tripwire += trips ? 1 : 0;
                    markup.Edit();
                });
                await RoundTripAsync();
                await ExpectFreshAsync(Scene.Render(), seed, step);
            }

            Assert.Equal("3", await Tab.EvaluateAsync("resyncs"));
            Assert.Empty(await Tab.EvaluateAsync("localStorage.warnings ?? ''"));
        }
    }

    private async Task ExpectFreshAsync(Html expected, int seed, int step)
    {
        var pages = (await Tab.EvaluateAsync($"({Compare})({Quote(expected.ToString())})")).Split('\n');
        var same = pages[0].AsSpan().CommonPrefixLength(pages[1]);
        Assert.True(pages[0] == pages[1], $"{Seeds.Repeat(seed)} At step {step}, expected and found:\n{string.Join('\n', pages.Select(Excerpt))}");

        string Excerpt(string page) => page[Math.Max(0, same - 200)..Math.Min(page.Length, same + 200)];
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : InvariantTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : InvariantTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : InvariantTests(engine);
}
