using System.Collections.Concurrent;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;

namespace Tandem.TestServer;

/// <summary>The app that the network tests run, in their own process or in one that they can kill.</summary>
public static class Pages
{
    private static readonly Topic<int> Log = new("log");

    public static void AddServices(WebApplicationBuilder builder)
    {
        builder.Services.AddTandem(options => builder.Configuration.Bind("Tandem", options));
        builder.Services.AddAuthorization().AddAuthentication("Cookies").AddCookie(cookie => cookie.LoginPath = "/login").AddBearerToken("Bearer");
        builder.Services.AddSingleton<ConcurrentQueue<int>>();
    }

    public static void Map(WebApplication app)
    {
        app.MapLive<Notepad>("/");
        app.MapLive<Notepad>("/private").RequireAuthorization();
        app.MapLive<Numbers>("/numbers");
        app.MapGet("/login", () => "Please sign in.");
        app.MapGet("/bye", () => "Bye.");
        app.MapGet("/sign-in", (HttpContext context, string? scheme, string name = "ada") =>
            context.SignInAsync(scheme, new(new ClaimsIdentity([new(ClaimTypes.Name, name)], "password"))));
        app.MapPost("/sign-out", () => Results.SignOut(new() { RedirectUri = "/bye" })).DisableAntiforgery();

        app.MapGet("/theme", async (HttpContext context, string? name) => await context.GetLiveSession().Store.GetOrAddAsync("theme", () => name ?? "none"));
        app.MapGet("/log", async (IHistory history) => await history.ReadAsync(Log, limit: 500));
        app.MapGet("/log/write", async (IPubSub topics, HttpResponse response) =>
        {
            for (var number = 0; number < 10_000; number++)
            {
                await topics.PublishAsync(Log, number);
                await response.WriteAsync($"{number}\n");
            }
        });

        // Each value is its number's last digit, over and over, so that a torn one shows.
        app.MapGet("/scribble/{session}", async (string session, ISessionStore store, HttpResponse response) =>
        {
            for (var number = 0; number < 10_000; number++)
            {
                await store.SetAsync(session, "page", [.. Enumerable.Repeat((byte)(number % 10), 500_000)], TimeSpan.FromHours(1));
                await response.WriteAsync($"{number}\n");
            }
        });
    }

    private static void Main(string[] args)
    {
        var builder = WebApplication.CreateSlimBuilder(args);
        AddServices(builder);
        if (builder.Configuration["Storage"] is { Length: > 0 } folder)
        {
            builder.Services.AddTandem().UseFileStorage(folder).WithHistory("log", count: 10_000);
        }

        var app = builder.Build();
        Map(app);
        app.Run();
    }
}
