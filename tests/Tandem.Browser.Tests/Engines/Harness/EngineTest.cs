using System.Diagnostics;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Browser.Tests.Client;

namespace Tandem.Browser.Tests.Engines;

/// <summary>
/// A test that runs alike in every engine: derive an abstract class with the tests, and from that one class for each
/// engine. Pages come through a <see cref="TcpProxy"/>, under a strict content security policy, and a test fails if
/// one reports an error. In scripts, <c>$</c> and <c>$$</c> find elements.
/// </summary>
public abstract class EngineTest(Engine engine) : IAsyncLifetime
{
    private static readonly string Probe = Repository.PathOf("tests/Tandem.Browser.Tests/Engines/Harness/probe.js");

    private readonly List<string> allowedErrors = [];
    private Action<WebApplication> map = null!;

    protected ITab Tab { get; private set; } = null!;

    protected Scene Scene { get; } = new();

    protected TestApp App { get; private set; } = null!;

    protected TcpProxy Network { get; private set; } = null!;

    /// <summary>The test's own script. Every page runs it before Tandem's.</summary>
    protected string Script { get; set; } = "";

    public async ValueTask InitializeAsync() => Tab = await engine.TabAsync();

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (App is null)
        {
            return;
        }

        await using var app = App;
        await using var network = Network;
        Scene.Permits?.Release(1000);
        Reconnect();

        // A page with no script ends the live one, and can read what that noted. A later test may be given the same port.
        await Tab.GoAsync(Network.At("/plain"));
        var errors = await Tab.EvaluateAsync("[localStorage.errors ?? '', localStorage.clear(), sessionStorage.clear()][0]");
        var unexpected = errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Where(error => !allowedErrors.Exists(error.Contains)).ToList();
        Assert.True(unexpected.Count == 0, $"The page reported errors:\n{string.Join('\n', unexpected)}");
    }

    /// <summary>Text as a literal for a script.</summary>
    protected static string Quote(string text) => JsonSerializer.Serialize(text);

    /// <summary>Lets page errors that contain <paramref name="text"/> pass.</summary>
    protected void AllowError(string text) => allowedErrors.Add(text);

    /// <summary>Registers what the test's own views need.</summary>
    protected virtual void AddServices(IServiceCollection services)
    {
    }

    /// <summary>Starts the app, by default with the <see cref="Scene"/> at <c>/</c>.</summary>
    protected async Task StartAsync(Action<WebApplication>? map = null)
    {
        this.map = map ?? (app => app.MapLive<SceneView>("/"));
        App = await StartNodeAsync();
        Network = new(App.Url);
    }

    protected async Task OpenAsync(Func<Html> render, Action<SceneEvent>? handle = null)
    {
        (Scene.Render, Scene.Handle) = (render, handle ?? Scene.Handle);
        await StartAsync();
        await GoAsync("/");
    }

    protected async Task GoAsync(string path)
    {
        await Tab.GoAsync(Network.At(path));
        await ConnectedAsync();
    }

    protected Task ConnectedAsync() => ExpectAsync("document.body.className", "live-connected");

    /// <summary>Takes the network away, until <see cref="Reconnect"/>.</summary>
    protected void Disconnect()
    {
        Network.IsDown = true;
        Network.Cut();
    }

    protected void Reconnect() => (Network.IsDown, Network.Delay) = (false, TimeSpan.Zero);

    /// <summary>Replaces the server in good order, as a deploy does. The page mounts anew when it can reach the next one.</summary>
    protected async Task RestartAsync(Action<TandemOptions>? configure = null)
    {
        await using var old = App;
        App = await StartNodeAsync(configure);
        Network.Target = App.Url;
    }

    /// <summary>Replaces the server with no word to the page, and loses what was under way.</summary>
    protected async Task CrashAsync()
    {
        var wasDown = Network.IsDown;
        Disconnect();
        await RestartAsync();
        Network.IsDown = wasDown;
    }

    /// <summary>Waits until an expression gives this text. It may throw meanwhile, and its document may be replaced.</summary>
    protected async Task ExpectAsync(string expression, string expected)
    {
        var started = Stopwatch.GetTimestamp();
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(10));
        while (await TryAsync() is var found && found != expected)
        {
            Assert.True(Stopwatch.GetElapsedTime(started) < Wait.Deadline, $"{expression}\nExpected: {expected}\nFound:    {found}");
            await poll.WaitForNextTickAsync();
        }

        async Task<string> TryAsync()
        {
            try
            {
                return await Tab.EvaluateAsync(expression);
            }
            catch (BrowserException exception)
            {
                return exception.Message;
            }
        }
    }

    /// <summary>Checks what an expression gives once the answers are in, for what must stay as it is.</summary>
    protected async Task ExpectSettledAsync(string expression, string expected)
    {
        await RoundTripAsync();
        await ExpectAsync(expression, expected);
        await RoundTripAsync();
        Assert.Equal(expected, await Tab.EvaluateAsync(expression));
    }

    /// <summary>Checks that these, and no others, are the scene's events since the last check.</summary>
    protected async Task ExpectEventsAsync(params string[] expected)
    {
        await Wait.UntilAsync(() => Scene.Events.Count >= expected.Length, $"The server gets {string.Join(", ", expected)}");
        await RoundTripAsync();
        Assert.Equal(string.Join('\n', expected), string.Join('\n', Scene.Events));
        Scene.Events.Clear();
    }

    /// <summary>Waits until the server has handled all that the page has sent, and the page has applied the answers.</summary>
    protected Task RoundTripAsync() => Tab.EvaluateAsync("roundTrip()");

    /// <summary>Changes the scene from the server's side, as a broadcast would, and waits until the page shows it.</summary>
    protected Task ChangeAsync(Action change)
    {
        // The view's mailbox keeps the order, so the round trip ends after the change.
        Scene.View.Change(change);
        return RoundTripAsync();
    }

    /// <summary>Lets one event run that waits for <see cref="Scene.Permits"/>, and waits until the page has applied its answer.</summary>
    protected async Task AnswerAsync()
    {
        await Tab.EvaluateAsync("void (window.answered = new Promise(done => addEventListener('live:done', done, { once: true })))");
        Scene.Permits!.Release();
        await Tab.EvaluateAsync("window.answered");
    }

    protected async Task ClickAsync(string selector)
    {
        var point = (await Tab.EvaluateAsync($"pointAt($({Quote(selector)}))")).Split(',');
        await Tab.ClickAsync(int.Parse(point[0]), int.Parse(point[1]));
    }

    /// <summary>Gives an element the focus, and presses keys. In a select, the arrow keys pick.</summary>
    protected async Task TypeAsync(string selector, string keys)
    {
        await Tab.EvaluateAsync($"$({Quote(selector)}).focus()");
        await Tab.PressAsync(keys);
    }

    private static Html Document(LivePage page) => $"""
        <!doctype html>
        <html lang="en">
          <head>
            <meta charset="utf-8"><title>{page.Title}</title>
            <script src="/probe.js"></script><script src="/test.js"></script><script type="module" async src="{page.ScriptUrl}"></script>
          </head>
          <body>{page.Content}</body>
        </html>
        """;

    private Task<TestApp> StartNodeAsync(Action<TandemOptions>? configure = null) => TestApp.StartAsync(
        app =>
        {
            app.Use((context, next) =>
            {
                context.Response.Headers.ContentSecurityPolicy = "default-src 'self'; require-trusted-types-for 'script'";
                return next(context);
            });
            app.MapGet("/probe.js", () => Results.File(Probe, "text/javascript"));
            app.MapGet("/test.js", () => Results.Text(Script, "text/javascript"));
            app.MapGet("/plain", () => Results.Text("<!doctype html><title>Plain</title><h1>Plain page</h1>", "text/html"));
            map(app);
        },
        builder =>
        {
            AddServices(builder.Services.AddSingleton(Scene));
            builder.Services.AddTandem(configure ?? (_ => { })).WithDocument(Document);
        });
}
