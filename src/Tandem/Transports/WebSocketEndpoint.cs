using System.Net.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem.Transports;

/// <summary>Accepts WebSockets, for any codec.</summary>
internal sealed class WebSocketEndpoint(ConnectionRegistry registry, OriginPolicy origins, Callers callers)
{
    /// <summary>Maps a handler with the WebSocket middleware in front, so that the app needs no <c>UseWebSockets</c>.</summary>
    public static IEndpointConventionBuilder Map(IEndpointRouteBuilder routes, string pattern, RequestDelegate handler)
    {
        var pipeline = routes.CreateApplicationBuilder();

        // Connections have their own heartbeat, which needs no timer per socket.
        pipeline.UseWebSockets(new WebSocketOptions { KeepAliveInterval = TimeSpan.Zero });
        pipeline.Run(handler);
        return routes.Map(pattern, pipeline.Build()).DisableRequestTimeout();
    }

    /// <param name="context">The upgrade request.</param>
    /// <param name="codec">The client's protocol.</param>
    /// <param name="hello">Given for a protocol whose clients send none.</param>
    /// <param name="subprotocol">The one to select, if any.</param>
    public async Task ServeAsync(HttpContext context, ICodec codec, Hello? hello = null, string? subprotocol = null)
    {
        if (!await origins.AdmitAsync(context) || await callers.TryChallengeAsync(context))
        {
            return;
        }

        if (!context.WebSockets.IsWebSocketRequest)
        {
            context.Response.StatusCode = StatusCodes.Status400BadRequest;
            await context.Response.WriteAsync("This is a WebSocket endpoint. If a proxy stands in between, it must pass on the Upgrade and Connection headers.");
            return;
        }

        var transport = new WebSocketTransport();
        var link = new Link(transport, codec, await callers.DescribeAsync(context), registry);
        var connection = hello is null ? null : await registry.AdmitAsync(link, hello);

        // These clients take an open socket for a success, and would forget to wait before their next try.
        if (connection?.Outbox.Closing is { } refusal && (refusal.Reconnect || !codec.HeedsRefusal))
        {
            await registry.TurnAwayAsync(connection);
            await Results.Text(refusal.Message, statusCode: refusal.Reconnect ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status403Forbidden).ExecuteAsync(context);
            return;
        }

        using var socket = await AcceptAsync(context, codec, subprotocol, connection);
        transport.Start(socket);
        registry.Expect(link);
        if (connection is not null)
        {
            await (link.Connection is null ? registry.WelcomeAsync(connection, link) : registry.TurnAwayAsync(connection));
            if (connection.Outbox.Closing is null)
            {
                codec.Opened(connection);
            }
        }

        await transport.RunAsync(link);
    }

    private async Task<WebSocket> AcceptAsync(HttpContext context, ICodec codec, string? subprotocol, Connection? admitted)
    {
        var options = registry.Services.Options;
        var terms = new WebSocketAcceptContext { SubProtocol = subprotocol };
        if (!codec.CanResume)
        {
            (terms.KeepAliveInterval, terms.KeepAliveTimeout) = (options.HeartbeatInterval, options.HeartbeatTimeout - options.HeartbeatInterval);
        }

        try
        {
            return await context.WebSockets.AcceptWebSocketAsync(terms);
        }
        catch when (admitted is not null)
        {
            await registry.TurnAwayAsync(admitted);
            throw;
        }
    }
}
