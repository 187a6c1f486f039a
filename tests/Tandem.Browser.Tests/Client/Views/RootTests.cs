using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.Client;

/// <summary>Views that another script brings into the document, and takes out of it.</summary>
public sealed partial class RootTests : BrowserTest
{
    private readonly ConcurrentQueue<string> left = new();

    [Fact]
    public async Task Views_start_and_leave_as_Blazors_enhanced_navigation_brings_and_takes_them()
    {
        await OpenAsync("/plain");
        await Page.EvaluateAsync("window.isFirstDocument = true");

        await Page.ClickAsync("#to-a");
        await ClickAsync("a 1");
        await Page.ClickAsync("#to-b");
        await ClickAsync("b 1");
        await Page.GoBackAsync();
        await ClickAsync("a 1");
        await Page.ClickAsync("#to-plain");

        await Wait.UntilAsync(() => left.Count == 3);
        Assert.Equal("+a -a +b -b +a -a true", await Page.EvaluateAsync<string>("[...calls, window.isFirstDocument].join(' ')"));

        async Task ClickAsync(string expected)
        {
            await Expect("button").ToHaveTextAsync(expected.Replace('1', '0'));
            await Page.ClickAsync("button");
            await Expect("button").ToHaveTextAsync(expected);
        }
    }

    [Fact]
    public async Task A_root_that_a_script_adds_starts_goes_on_when_moved_and_leaves_when_removed()
    {
        await OpenAsync("/a");
        await ConnectedAsync(Page);

        await Page.EvaluateAsync("async () => document.querySelector('aside').innerHTML = await (await fetch('/fragment')).text()");
        await Page.ClickAsync("aside button");
        await Page.EvaluateAsync("() => document.body.prepend(document.querySelector('aside'))");
        await Page.ClickAsync("aside button");
        await Expect("button").ToHaveTextAsync(["added 2", "a 0"]);
        await Page.EvaluateAsync("() => document.querySelector('aside').remove()");
        await Page.ClickAsync("button");

        await Expect("button").ToHaveTextAsync("a 1");
        await Wait.UntilAsync(() => left.SequenceEqual(["added"]));
        Assert.Equal("+a +added -added", await Page.EvaluateAsync<string>("calls.join(' ')"));
    }

    private static async Task<string> EmbedAsync(HttpContext context, string name) =>
        $"{await context.RenderLiveAsync<Widget>(new Dictionary<string, string> { ["name"] = name })}";

    private async Task OpenAsync(string path)
    {
        var app = Own(await TestApp.StartAsync(
            app =>
            {
                app.MapGet("/blazor.web.js", () => Results.File(Path.Combine(AppContext.BaseDirectory, "blazor.web.js"), "text/javascript"));
                app.MapGet("/fragment", async Task<IResult> (HttpContext context) => Results.Content(await EmbedAsync(context, "added"), "text/html"));
                app.MapGet("/{name:alpha}", async (HttpContext context, string name) =>
                    new RazorComponentResult<Document>(new { View = name == "plain" ? "" : await EmbedAsync(context, name) }));
            },
            builder => builder.Services.AddSingleton(left).AddRazorComponents()));
        await Page.AddInitScriptAsync("""
            window.calls = [];
            window.Hooks = { Widget: {
              mounted() { calls.push(`+${this.name = this.el.title}`) },
              destroyed() { calls.push(`-${this.name}`) },
              disconnected() { calls.push("disconnected") },
            } };
            """);
        await Page.GotoAsync(app.At(path));
    }

    private sealed class Document : ComponentBase
    {
        [Parameter]
        public string View { get; set; } = "";

        protected override void BuildRenderTree(RenderTreeBuilder builder) => builder.AddMarkupContent(0, $"""
            <!DOCTYPE html><html><head><script type="module" async src="/_tandem/client/current/tandem.js"></script></head><body>
            <a id="to-a" href="/a">a</a> <a id="to-b" href="/b">b</a> <a id="to-plain" href="/plain">plain</a>
            <main>{View}</main><aside></aside><script src="/blazor.web.js"></script></body></html>
            """);
    }

    private sealed partial class Widget(ConcurrentQueue<string> left) : LiveView
    {
        private int count;

        protected internal override ValueTask UnmountAsync()
        {
            left.Enqueue(Params["name"]!);
            return default;
        }

        protected override Html Render() => $"""<button live-click="add" live-hook="Widget" title="{Params["name"]}">{Params["name"]} {count}</button>""";

        [LiveEvent]
        private void Add() => count++;
    }
}
