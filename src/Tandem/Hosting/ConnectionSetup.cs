using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Tandem.Bounds;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Diagnostics;
using Tandem.Protocols.Native;
using Tandem.PubSub;
using Tandem.Sessions;
using Tandem.Transports;

namespace Tandem.Hosting;

/// <summary>The services and endpoints of connections, their transports and their sessions.</summary>
internal static class ConnectionSetup
{
    public static void Add(IServiceCollection services)
    {
        services.AddMetrics();
        services.AddSingleton<TandemMetrics>();
        services.AddSingleton<Budgets>();
        services.Configure<SocketTransportOptions>(LimitReadAhead);
        services.AddSingleton<ConnectionServices>();
        services.AddSingleton<ConnectionRegistry>();
        services.AddSingleton<IConnectionObserver, ClientQuotas>();
        services.AddSingleton<OriginPolicy>();
        services.AddSingleton<IStartupFilter, OwnRequests>();
        services.AddSingleton<WebSocketEndpoint>();
        services.AddSingleton<HttpTransports>();
        services.AddSingleton<INodeHandler>(provider => provider.GetRequiredService<HttpTransports>());
        services.AddSingleton<HttpTransportEndpoint>();
        services.AddHostedService<DrainOnShutdown>();
        AddSessions(services);
    }

    /// <param name="routes">The group at <see cref="Paths.Root"/>.</param>
    public static void Map(IEndpointRouteBuilder routes)
    {
        var transports = routes.Require<ConnectionServices>().Options.Transports;
        var (sockets, fallbacks) = (routes.Require<WebSocketEndpoint>(), routes.Require<HttpTransportEndpoint>());

        // A store that can't start then stops the app, and not its first visitor.
        routes.Require<ISessionStore>();
        if (transports.HasFlag(LiveTransports.WebSocket))
        {
            WebSocketEndpoint.Map(routes, "ws", context => sockets.ServeAsync(
                context, NativeCodec.Instance, subprotocol: context.WebSockets.WebSocketRequestedProtocols is [OwnRequests.Subprotocol and var name, ..] ? name : null));
        }

        if (transports.HasFlag(LiveTransports.ServerSentEvents))
        {
            routes.MapPost("sse", (RequestDelegate)fallbacks.StreamAsync).DisableRequestTimeout();
        }

        if (transports.HasFlag(LiveTransports.LongPolling))
        {
            routes.MapPost("poll", (RequestDelegate)fallbacks.PollAsync).DisableRequestTimeout();
        }

        if (transports != LiveTransports.WebSocket)
        {
            routes.MapPost("send", (RequestDelegate)fallbacks.SendAsync);
            routes.MapPost("ping", (RequestDelegate)Results.NoContent().ExecuteAsync);
        }
    }

    /// <summary>Kestrel reads 1 MB ahead on each socket, into memory that it keeps pooled. A few dozen senders would take a quarter of a small heap.</summary>
    private static void LimitReadAhead(SocketTransportOptions sockets)
    {
        if (PooledBuffer.IsHeapSmall && sockets.MaxReadBufferSize == new SocketTransportOptions().MaxReadBufferSize)
        {
            sockets.MaxReadBufferSize = 64 * 1024;
        }
    }

    private static void AddSessions(IServiceCollection services)
    {
        services.TryAddSingleton<ISessionStore, MemorySessionStore>();
        services.AddSingleton<SessionCookie>();
        services.AddSingleton<GroupIndex>();
        services.AddSingleton(provider => new SessionUsage(provider.GetRequiredService<GroupIndex>().SessionIds));
        services.AddSingleton<SessionLifetimes>();
        services.AddSingleton<SessionServices>();
        services.AddSingleton<SignIns>();
        services.AddSingleton(provider => new LiveConnections(provider.GetRequiredService<SessionServices>(), provider.GetRequiredService<ConnectionRegistry>()));
        services.AddSingleton<IConnectionObserver>(provider => provider.GetRequiredService<GroupIndex>());
        services.AddSingleton<IConnectionObserver>(provider => provider.GetRequiredService<SessionLifetimes>());
        services.AddSingleton<IConnectionObserver, ConnectionCallbacks>();
        WatchedAuthentication.Add(services);
    }

    /// <summary>Drains before the server stops, which would otherwise wait for the open sockets.</summary>
    private sealed class DrainOnShutdown(ConnectionRegistry connections) : IHostedLifecycleService
    {
        public Task StoppingAsync(CancellationToken cancellationToken) => connections.DrainAsync(cancellationToken);

        public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
