using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace Tandem.Connections;

/// <summary>
/// ASP.NET Core's guards judge requests, and what comes over a connection is none. So a request stands in for it: a copy of
/// the one that the client last made.
/// </summary>
internal sealed class StandIns(IServiceProvider services) : IStartupFilter
{
    private static readonly string[] ForwardedParts = ["For", "Host", "Proto", "Prefix"];

    private readonly IHttpContextAccessor? accessor = services.GetService<IHttpContextAccessor>();
    private readonly IServiceScopeFactory scopes = services.GetRequiredService<IServiceScopeFactory>();
    private RequestDelegate? pipeline;

    public static bool IsStandIn(HttpContext context) => context.Features.Get<Caller>() is not null;

    /// <summary>What an endpoint does in place of its work when a stand-in gets through to it.</summary>
    public static Task ReachAsync(HttpContext context)
    {
        SharedCaches.KeepOut(context);
        context.Features.Get<StandInResponse>()?.HasReachedEndpoint = true;
        return Task.CompletedTask;
    }

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        app.Use(rest => pipeline = context =>
        {
            context.Features.Set(new Arrival(context.Request.Path));

            // A socket's request would hold its scope for the whole visit.
            if (!Paths.IsOwn(context.Request))
            {
                context.RequestServices.GetRequiredService<LiveContext>().Request = context;
            }

            return rest(context);
        });
        next(app);
    };

    /// <summary>Has a stand-in judged, in a scope of its own.</summary>
    public ValueTask<T> RunAsync<T>(IScopeOwner owner, Func<HttpContext, ValueTask<T>> judge)
    {
        if (accessor is null)
        {
            return JudgeAsync(owner, judge);
        }

        // Giving the accessor a context clears the one that it had for all who share it, which may be a real request.
        var cultures = (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture);
        using (ExecutionContext.SuppressFlow())
        {
            return new(Task.Run(async () =>
            {
                (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = cultures;
                return await JudgeAsync(owner, judge);
            }));
        }
    }

    /// <summary>Sends a stand-in through the app's middleware, and returns whether it got to the endpoint.</summary>
    /// <param name="context">From <see cref="RunAsync"/>. The middleware authenticates it anew.</param>
    /// <param name="endpoint">Its delegate, if it has one, must end in <see cref="ReachAsync"/>.</param>
    public async ValueTask<bool> PassesAsync(HttpContext context, Endpoint endpoint)
    {
        Rewind(context.Request, context.Features.GetRequiredFeature<Caller>().Request.SplitOff);
        context.User = new ClaimsPrincipal(new ClaimsIdentity());
        context.SetEndpoint(endpoint.RequestDelegate is null ? Copy(endpoint, ReachAsync) : endpoint);
        await pipeline!(context);
        return context.Features.GetRequiredFeature<StandInResponse>().HasReachedEndpoint;
    }

    /// <summary>The same endpoint for middleware to look at, with another delegate and further metadata.</summary>
    public static Endpoint Copy(Endpoint endpoint, RequestDelegate run, params object[] more) => endpoint is RouteEndpoint route
        ? new RouteEndpoint(run, route.RoutePattern, route.Order, new([.. route.Metadata, .. more]), route.DisplayName)
        : new Endpoint(run, new([.. endpoint.Metadata, .. more]), endpoint.DisplayName);

    /// <summary>Makes the request fit to meet the middleware a second time.</summary>
    private static void Rewind(HttpRequest request, PathString splitOff)
    {
        if (splitOff.Value is { } start)
        {
            (request.PathBase, request.Path) = (new(request.PathBase.Value![..^start.Length]), splitOff + request.Path);
        }

        // What the app left of a forwarded header is what it did not believe.
        foreach (var part in ForwardedParts.Where(part => request.Headers.ContainsKey($"X-Original-{part}")))
        {
            request.Headers.Remove($"X-Forwarded-{part}");
        }
    }

    private async ValueTask<T> JudgeAsync<T>(IScopeOwner owner, Func<HttpContext, ValueTask<T>> judge)
    {
        await using var scope = scopes.CreateAsyncScope(owner);
        await using var response = new StandInResponse();
        var context = owner.Caller.Recreate(scope.ServiceProvider);
        context.User = owner.User;
        context.Features.Set<IHttpResponseFeature>(response);
        context.Features.Set(response);
        scope.ServiceProvider.GetRequiredService<LiveContext>().Request = context;
        accessor?.HttpContext = context;
        try
        {
            return await judge(context);
        }
        finally
        {
            accessor?.HttpContext = null;
        }
    }

    /// <summary>It never starts, but what middleware has left for its end is run.</summary>
    private sealed class StandInResponse : HttpResponseFeature, IAsyncDisposable
    {
        private Stack<(Func<object, Task> Run, object State)>? atEnd;

        public bool HasReachedEndpoint { get; set; }

        public override void OnCompleted(Func<object, Task> callback, object state) => (atEnd ??= []).Push((callback, state));

        public async ValueTask DisposeAsync()
        {
            while (atEnd?.TryPop(out var callback) == true)
            {
                await callback.Run(callback.State);
            }
        }
    }
}
