using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Buffers;
using Tandem.Calls;
using Tandem.Channels;
using Tandem.Patterns;
using Tandem.Protocols.Htmx;
using Tandem.Protocols.Phoenix;
using Tandem.Transports;

namespace Tandem;

/// <summary>Maps channels and calls, and the sockets of other projects' clients.</summary>
public static class ChannelEndpointExtensions
{
    /// <summary>
    /// Lets clients join the channels whose names match a pattern: <c>system</c>, <c>room:{id}</c> or <c>room:*</c>.
    /// Authorization on the result, on its route group or on the class guards each join.
    /// </summary>
    public static IEndpointConventionBuilder MapChannel<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TChannel>(
        this IEndpointRouteBuilder routes, string pattern)
        where TChannel : LiveChannel =>
        routes.Require<PatternMap<ChannelType>>().Add(routes, pattern, new(typeof(TChannel), ActivatorUtilities.CreateFactory(typeof(TChannel), [])), typeof(TChannel));

    /// <summary>
    /// Lets clients call the <see cref="LiveEventAttribute"/> methods of a partial class, with no channel. Each call gets
    /// a new instance. Authorization on the result, on its route group or on the class guards all its methods.
    /// </summary>
    public static IEndpointConventionBuilder MapCalls<[DynamicallyAccessedMembers(CallRouter.Constructors)] THandlers>(this IEndpointRouteBuilder routes)
        where THandlers : class => routes.Require<CallRouter>().Map(routes, typeof(THandlers));

    /// <summary>Serves the mapped channels to clients of Phoenix Channels, whose endpoint is then <paramref name="path"/>.</summary>
    public static IEndpointConventionBuilder MapPhoenixSocket(this IEndpointRouteBuilder routes, [StringSyntax("Route")] string path)
    {
        var sockets = routes.Require<WebSocketEndpoint>();
        routes.Require<PhoenixAuthToken>().IsNeeded = true;
        return WebSocketEndpoint.Map(routes, Below(path, "websocket"), context =>
        {
            var request = context.Request;
            if (request.Query["vsn"].ToString() is not ['2', '.', ..])
            {
                context.Response.StatusCode = StatusCodes.Status400BadRequest;
                return context.Response.WriteAsync("This endpoint speaks version 2 of Phoenix Channels. Connect with vsn=2.0.0.");
            }

            var parameters = ParametersOf(request, except: "vsn", PhoenixAuthToken.Read(request));
            var subprotocol = context.WebSockets.WebSocketRequestedProtocols.Contains("phoenix") ? "phoenix" : null;
            return sockets.ServeAsync(context, new PhoenixCodec(), new(JsonElement.Parse(parameters)), subprotocol);
        });
    }

    /// <summary>
    /// Serves the mapped channels to htmx's WebSocket extension, version 2 or 4. A socket to <c>{path}/room:42?name=Ada</c>
    /// joins <c>room:42</c>, with the query as its payload.
    /// </summary>
    public static IEndpointConventionBuilder MapHtmxSocket(this IEndpointRouteBuilder routes, [StringSyntax("Route")] string path)
    {
        var sockets = routes.Require<WebSocketEndpoint>();
        return WebSocketEndpoint.Map(routes, Below(path, "{**channel}"), context =>
        {
            var parameters = ParametersOf(context.Request);
            var join = ChannelRequest.Write(context.GetRouteValue("channel") as string ?? "", parameters);
            return sockets.ServeAsync(context, new HtmxCodec(join), new(JsonElement.Parse(parameters)));
        });
    }

    private static string Below(string path, string rest)
    {
        ArgumentNullException.ThrowIfNull(path);
        return $"{path.TrimEnd('/')}/{rest}";
    }

    /// <summary>The query as a JSON object of strings.</summary>
    private static byte[] ParametersOf(HttpRequest request, string? except = null, string? authToken = null)
    {
        using var json = PooledBuffer.Rent();
        json.Write((byte)'{');
        foreach (var (name, values) in request.Query.Where(pair => pair.Key != except))
        {
            json.WriteItem(name);
            json.Write((byte)':');
            json.WriteString(values[^1]);
        }

        if (authToken is not null)
        {
            json.WriteKey("authToken"u8).WriteString(authToken);
        }

        json.Write((byte)'}');
        return json.ToArray();
    }
}
