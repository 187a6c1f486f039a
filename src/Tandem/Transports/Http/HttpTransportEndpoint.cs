using System.Buffers;
using System.Globalization;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.AspNetCore.Http.Features;
using Tandem.Bounds;
using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem.Transports;

/// <summary>The requests of server-sent events and long polling, as docs/transports.md describes them.</summary>
internal sealed class HttpTransportEndpoint(HttpTransports transports, OriginPolicy origins, Callers callers, ConnectionServices services)
{
    /// <summary>Holds the key, the turn, and for a read that must not wait a 0.</summary>
    private const string Header = "Tandem-Transport";

    /// <summary>Below the 30 seconds after which many proxies give a request up.</summary>
    private const int LongestWait = 20_000;

    /// <summary>A client puts at most 65,536 UTF-16 units of small frames into one request.</summary>
    private const int LargestBatch = 3 * 65_536;

    public async Task PollAsync(HttpContext context)
    {
        if (await AdmitAsync(context, LiveTransports.LongPolling) is var (request, key))
        {
            var reply = key ?? await transports.RouteAsync(request, context.RequestAborted);
            context.Response.StatusCode = StatusOf(reply);
            if (reply.Message is { } message)
            {
                (context.Response.ContentType, context.Response.ContentLength) = ("text/plain; charset=utf-8", message.Length);
                using var held = CountResponse(context, request, message);
                await context.Response.Body.WriteAsync(message);
            }
        }
    }

    public async Task StreamAsync(HttpContext context)
    {
        if (await AdmitAsync(context, LiveTransports.ServerSentEvents) is not var (request, key))
        {
            return;
        }

        // The first read doesn't wait, so that the status can tell of a transport that is gone.
        var response = context.Response;
        var first = key ?? await transports.RouteAsync(request with { WaitMilliseconds = 0 }, context.RequestAborted);
        if (first.Status == ReplyStatus.Gone)
        {
            response.StatusCode = StatusOf(first);
            return;
        }

        response.ContentType = "text/event-stream";
        response.Headers["X-Accel-Buffering"] = "no";
        response.Headers.ContentEncoding = "identity";
        context.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
        var messages = ReadAllAsync(request with { Turn = key is null ? request.Turn : -1 }, first, context, context.RequestAborted);
        await SseFormatter.WriteAsync(messages, response.Body, static (item, output) => output.Write(item.Data));
    }

    public async Task SendAsync(HttpContext context)
    {
        if (await AdmitAsync(context, opens: LiveTransports.None) is not var (request, _))
        {
            return;
        }

        var link = transports.Find(request);
        using var arrival = RequestTransfer.OfBody(services.Budgets, context, link?.Connection);
        if (await ReadBodyAsync(context, arrival, link) is not { } body)
        {
            (context.Response.StatusCode, context.Response.Headers.Connection) = (StatusCodes.Status503ServiceUnavailable, "close");
        }
        else
        {
            // Not cancelled with the request: frames that have arrived are handled.
            context.Response.StatusCode = StatusOf(await transports.RouteAsync(request with { Body = body }, CancellationToken.None));
        }
    }

    private static int StatusOf(TransportReply reply) =>
        reply.Status == ReplyStatus.Gone ? StatusCodes.Status410Gone : reply.Message is null ? StatusCodes.Status204NoContent : StatusCodes.Status200OK;

    private static bool IsCount(string text, out long count) => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out count);

    /// <summary>A long message is held twice for as long as the client takes to read it: here, and by the server.</summary>
    private RequestTransfer? CountResponse(HttpContext context, TransportRequest request, byte[] message) =>
        message.Length <= Backlog.Allowance ? null : RequestTransfer.OfResponse(services.Budgets, context, 2L * message.Length, transports.Find(request)?.Connection);

    /// <summary>Reads the header, or opens a transport, whose first message is then its key. Returns null if it has refused the request.</summary>
    private async ValueTask<(TransportRequest Request, TransportReply? Key)?> AdmitAsync(HttpContext context, LiveTransports opens)
    {
        if (!await origins.AdmitAsync(context) || await callers.TryChallengeAsync(context))
        {
            return null;
        }

        context.Response.Headers.CacheControl = "no-store, no-transform";
        var parts = context.Request.Headers[Header].ToString().Split(' ');
        if (parts.Length is 2 or 3 && IsCount(parts[1], out var turn))
        {
            var wait = parts is [_, _, "0"] ? 0 : LongestWait;
            if (parts[0] != "new")
            {
                return (new(parts[0], await callers.FindSessionAsync(context), Caller.IdOf(context.User), turn, wait, null, Caller.DigestOf(context.User)), null);
            }

            if (opens != LiveTransports.None)
            {
                var caller = await callers.DescribeAsync(context);
                var key = transports.Open(opens, caller);
                return (new(key, caller.SessionId, caller.UserId, 0, wait, null), new(ReplyStatus.Done, Encoding.ASCII.GetBytes(key)));
            }
        }

        context.Response.StatusCode = StatusCodes.Status400BadRequest;
        await context.Response.WriteAsync($"The {Header} header is missing or malformed. If a proxy stands in between, it must pass the header on.");
        return null;
    }

    private async IAsyncEnumerable<SseItem<byte[]>> ReadAllAsync(TransportRequest request, TransportReply reply, HttpContext context, [EnumeratorCancellation] CancellationToken aborted)
    {
        while (reply.Status == ReplyStatus.Done)
        {
            if (reply.Message is { } message)
            {
                using (CountResponse(context, request, message))
                {
                    yield return new(message);
                }

                request = request with { Turn = request.Turn + 1 };
            }

            if (request.WaitMilliseconds == 0)
            {
                break;
            }

            reply = await transports.RouteAsync(request, aborted);
        }
    }

    /// <summary>Stops just past the limit, which is enough for the transport to refuse it. Returns null if the request was cut off, or there is no room for it.</summary>
    private async ValueTask<byte[]?> ReadBodyAsync(HttpContext context, RequestTransfer arrival, Link? link)
    {
        var limit = (long)services.Limits.MaxMessageBytes + LargestBatch;
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
        {
            size.MaxRequestBodySize = null;
        }

        var reader = context.Request.BodyReader;
        try
        {
            while (true)
            {
                var read = await reader.ReadAsync();
                var arrived = read.Buffer;

                // It stays in the server's buffers until it is whole, and is copied then.
                var hasRoom = !read.IsCanceled && (arrived.Length <= EventQueue.Allowance || arrival.TryHold(2 * arrived.Length));
                if (!hasRoom || read.IsCompleted || arrived.Length > limit)
                {
                    var body = hasRoom ? arrived.ToArray() : null;
                    reader.AdvanceTo(arrived.End);
                    return body;
                }

                reader.AdvanceTo(arrived.Start, arrived.End);
                await (link?.ProgressAsync() ?? default);
            }
        }
        catch (Exception exception) when (exception is IOException or OperationCanceledException)
        {
            context.Abort();
            return null;
        }
    }
}
