using Microsoft.Playwright;
using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.Engines;

/// <summary>A tab in the Chromium that the other browser tests use, driven by Playwright.</summary>
[CollectionDefinition]
public sealed class ChromiumEngine : Engine, ICollectionFixture<ChromiumEngine>
{
    protected override async Task<ITab> StartAsync()
    {
        var chromium = await TestContext.Current.GetFixture<Chromium>();
        var context = Own(await chromium!.NewContextAsync());
        return new Tab(await context.NewPageAsync());
    }

    private sealed class Tab(IPage page) : ITab
    {
        public Task GoAsync(string url) => page.GotoAsync(url);

        public async Task<string> EvaluateAsync(string expression)
        {
            try
            {
                return await page.EvaluateAsync<string>($"async () => String(await ({expression}))").WaitAsync(Wait.Deadline);
            }
            catch (PlaywrightException exception)
            {
                throw new BrowserException(exception.Message);
            }
        }

        public async Task PressAsync(string keys)
        {
            foreach (var key in keys.EnumerateRunes().Select(rune => rune.ToString()))
            {
                await (Key.Names.TryGetValue(key, out var name) ? page.Keyboard.PressAsync(name) : page.Keyboard.TypeAsync(key));
            }
        }

        public Task ClickAsync(int x, int y) => page.Mouse.ClickAsync(x, y);

        public Task ChooseFileAsync(string selector, string path) => page.SetInputFilesAsync(selector, path);
    }
}
