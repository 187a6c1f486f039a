using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Tandem.Browser.Tests.Client;

/// <summary>Rows that SortableJS moves under a real pointer.</summary>
public sealed class RowOrderTests : SceneTest
{
    private const string Shown = "[...document.querySelectorAll('li')].map(row => row.id).join('')";

    private readonly List<char> rows = [.. "abcd"];

    [Theory]
    [InlineData(true, true, "xbcad")]
    [InlineData(false, true, "xbcad")]
    [InlineData(true, false, "xabcd")]
    public async Task Rows_end_in_the_servers_order_when_it_inserts_one_during_a_drag(bool isNative, bool agrees, string expected)
    {
        await OpenSortableAsync(isNative, agrees);

        await DragAsync("#a", "#c");
        await ChangeAsync(() => rows.Insert(0, 'x'));
        Assert.Equal("xbcad", await EvaluateAsync("[...new Set(" + Shown + ")].join('')"));
        await Page.Mouse.UpAsync();

        await ExpectEventsAsync("one id=a to=3");
        Assert.Equal(expected, await EvaluateAsync(Shown));
        Assert.Equal(0, Resyncs);
    }

    [Fact]
    public async Task A_dropped_row_stays_where_it_is_until_the_server_has_answered()
    {
        await OpenSortableAsync(isNative: true, agrees: false);
        HoldAnswers();
        await Page.ClickAsync("button");
        await DragAsync("#a", "#c");
        await Page.Mouse.UpAsync();
        await Expect(".sortable-chosen").ToHaveCountAsync(0);

        await AnswerAsync();
        Assert.Equal("bcad", await EvaluateAsync(Shown));
        await AnswerAsync();
        Assert.Equal("abcd", await EvaluateAsync(Shown));
    }

    private async Task DragAsync(string row, string onto)
    {
        var (from, to) = ((await Page.Locator(row).BoundingBoxAsync())!, (await Page.Locator(onto).BoundingBoxAsync())!);
        await Page.Mouse.MoveAsync(from.X + 5, from.Y + 5);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(from.X + 20, from.Y + 10, new() { Steps = 3 });
        await Expect(".sortable-ghost").ToHaveCountAsync(1);

        // The library ignores some moves.
        for (var x = 20; await Page.Locator($"{onto} + {row}").CountAsync() == 0 && x < to.Width; x++)
        {
            await Page.Mouse.MoveAsync(to.X + x, to.Y + to.Height - 3);
        }

        // Below the list, no row comes to lie under the pointer.
        await Page.Mouse.MoveAsync(to.X, to.Y + 300);
    }

    private async Task OpenSortableAsync(bool isNative, bool agrees)
    {
        Scene.Render = () => $"""
            <button live-click="two">Other</button>
            <ul live-hook="Sort">{Html.Each(rows, row => row, row => $"""
                  <li id="{row}">{row}</li>
                """)}</ul>
            """;
        Scene.Handle = received =>
        {
            if (agrees && received.Name == "one" && rows.Remove(received["id"][0]))
            {
                rows.Insert(received.Payload.GetProperty("to").GetInt32(), received["id"][0]);
            }
        };
        await Page.AddInitScriptAsync($$"""
            window.Hooks = { Sort: { async mounted() {
              const { default: Sortable } = await import("/sortable.js");
              window.sortable = new Sortable(this.el, {
                forceFallback: {{(isNative ? "false" : "true")}},
                onEnd: ({ item, newIndex }) => this.pushEvent("one", { id: item.id, to: newIndex }),
              });
            } } };
            """);
        await StartAsync(app =>
        {
            app.MapLive<SceneView>("/");
            app.MapGet("/sortable.js", () => Results.File(Repository.PathOf("node_modules/sortablejs/modular/sortable.esm.js"), "text/javascript"));
        });
        await GoAsync("/");
        await Page.WaitForFunctionAsync("() => window.sortable");
    }
}
