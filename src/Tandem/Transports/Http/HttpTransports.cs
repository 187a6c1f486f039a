using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Protocols.Native;
using Tandem.PubSub;

namespace Tandem.Transports;

/// <summary>This node's fallback transports, by their secret keys. A key names its node, so any node can take a request for it.</summary>
internal sealed partial class HttpTransports(ConnectionRegistry registry, NodeId node, NodeCalls calls) : INodeHandler
{
    private static readonly TimeSpan TimeForLateGoodbye = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, HttpTransport> open = new();

    public string Name => "transport1";

    /// <summary>Opens a transport, and returns its key.</summary>
    public string Open(LiveTransports kind, Caller caller)
    {
        var key = node.Value + RandomId.Create();
        var transport = new HttpTransport(kind, registry.Services.Time);
        transport.Link = new(transport, NativeCodec.Instance, caller, registry);
        transport.Claims = new(caller);
        open[key] = transport;
        _ = ForgetAsync(key, transport.Link);
        registry.Expect(transport.Link);
        return key;
    }

    /// <summary>Has a request answered by whichever node has its transport.</summary>
    public ValueTask<TransportReply> RouteAsync(TransportRequest request, CancellationToken token) =>
        request.Key.Length <= NodeId.Length || request.Key.StartsWith(node.Value, StringComparison.Ordinal) ? ServeAsync(request, token) : ForwardAsync(request, token);

    /// <summary>The link that a request is for, if its transport is on this node.</summary>
    public Link? Find(TransportRequest request) => open.GetValueOrDefault(request.Key)?.Link is { } link && IsFrom(link.Caller, request) ? link : null;

    async ValueTask<ReadOnlyMemory<byte>> INodeHandler.HandleAsync(ReadOnlyMemory<byte> request, CancellationToken cancellationToken)
    {
        var reply = await ServeAsync(JsonSerializer.Deserialize(request.Span, TransportJson.Default.TransportRequest)!, cancellationToken);
        return JsonBytes.Of(reply, TransportJson.Default.TransportReply);
    }

    /// <summary>The key alone is not enough: a request must come from the same browser and user.</summary>
    private static bool IsFrom(Caller caller, TransportRequest request) =>
        caller.UserId == request.UserId && (caller.SessionId == request.SessionId || caller.IsSessionNew);

    /// <summary>The client resumes on a new transport, whose request gives the connection the new claims.</summary>
    private static ValueTask<TransportReply> Replace(HttpTransport transport)
    {
        transport.Link.Abort();
        return new(TransportReply.Gone);
    }

    private ValueTask<TransportReply> ServeAsync(TransportRequest request, CancellationToken token) =>
        !open.TryGetValue(request.Key, out var transport) || !IsFrom(transport.Link.Caller, request) ? new(TransportReply.Gone)
        : transport.Claims.AreNews(request.Claims) ? Replace(transport)
        : request.Body is null ? transport.ReadAsync(request.Turn, TimeSpan.FromMilliseconds(request.WaitMilliseconds), token)
        : transport.ReceiveAsync(request.Turn, request.Body);

    private async Task ForgetAsync(string key, Link link)
    {
        await link.Gone;
        await Task.Delay(link.Connection is { Outbox.Closing: null } ? TimeForLateGoodbye : TimeSpan.Zero, registry.Services.Time);
        open.TryRemove(key, out _);
    }

    private async ValueTask<TransportReply> ForwardAsync(TransportRequest request, CancellationToken token)
    {
        try
        {
            var timeout = TimeSpan.FromMilliseconds(request.WaitMilliseconds) + registry.Services.Options.HeartbeatInterval;
            var json = JsonBytes.Of(request, TransportJson.Default.TransportRequest);
            var answer = await calls.CallAsync(request.Key[..NodeId.Length], Name, json, timeout, token);
            return JsonSerializer.Deserialize(answer.Span, TransportJson.Default.TransportReply)!;
        }
        catch (Exception exception) when (exception is BackplaneException or OperationCanceledException)
        {
            return TransportReply.Gone;
        }
    }

    // Generated code would write a null array as an empty one, and so turn a read into a send.
    [JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
    [JsonSerializable(typeof(TransportRequest))]
    [JsonSerializable(typeof(TransportReply))]
    private sealed partial class TransportJson : JsonSerializerContext;
}
