using System.Text;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Hosting;
using Microsoft.Net.Http.Headers;
using Tandem.Connections;
using Tandem.Languages;
using Tandem.PubSub;
using Tandem.Sessions;

namespace Tandem.Downloads;

/// <summary>Answers a browser's request for an offered file, with chunks that it asks the offering node for, one after the other.</summary>
internal sealed partial class DownloadEndpoint(ConnectionServices services, NodeCalls nodes, Callers callers, Translator texts, IHostApplicationLifetime lifetime)
{
    public const string Route = "download/{ticket}";

    private const int TicketLength = NodeId.Length + 22;
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(30);

    private Translator Texts => texts;

    /// <summary>Below the path base.</summary>
    public static string PathOf(string ticket) => $"{Paths.Root}download/{ticket}";

    public static bool IsTicket(string? text) => text is { Length: TicketLength } && text.All(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '_');

    public async Task ServeAsync(HttpContext context)
    {
        if (await callers.TryChallengeAsync(context))
        {
            return;
        }

        var (ticket, owner) = ((string)context.Request.RouteValues["ticket"]!, FileOffers.OwnerOf(await callers.DescribeAsync(context)));
        context.Response.Headers.CacheControl = "no-store";

        // A download has as long as a handler to finish, and then must not hold the shutdown up.
        using var drained = new CancellationTokenSource(Timeout.InfiniteTimeSpan, services.Time);
        using var stopping = lifetime.ApplicationStopping.Register(() => drained.CancelAfter(services.Options.DrainTimeout));
        using var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, drained.Token);
        try
        {
            await SendAsync(context, (verb, token) => AskAsync(verb, ticket, owner, token), either.Token);
        }
        catch (BackplaneException exception)
        {
            LogCutOff(services.Logger, exception);
            await FailAsync(context, StatusCodes.Status503ServiceUnavailable);
        }
        catch (Exception exception) when (exception is OperationCanceledException or IOException)
        {
            context.Abort();
        }
    }

    [LoggerMessage(LogLevel.Warning, "A download was cut off, since the node that writes it could not be reached.")]
    private static partial void LogCutOff(ILogger logger, Exception exception);

    private static void Describe(HttpContext context, Chunk head)
    {
        var (lines, disposition) = (Encoding.UTF8.GetString(head.Content.Span).Split('\n', 2), new ContentDispositionHeaderValue("attachment"));
        disposition.SetHttpFileName(lines[1]);
        var headers = context.Response.Headers;
        (headers.ContentType, headers.ContentDisposition, headers.XContentTypeOptions) = (lines[0], disposition.ToString(), "nosniff");

        // Or nginx would read it all, at once, onto its disk.
        headers["X-Accel-Buffering"] = "no";
        context.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
    }

    private async Task SendAsync(HttpContext context, Func<string, CancellationToken, Task<Chunk>> ask, CancellationToken token)
    {
        var head = await ask(FileOffers.Open, CancellationToken.None);
        if (head.Kind == ChunkKind.Gone)
        {
            await FailAsync(context, StatusCodes.Status410Gone);
            return;
        }

        try
        {
            for (var chunk = head; chunk.Kind != ChunkKind.Last;)
            {
                if ((chunk = await ask(FileOffers.Read, token)).Kind is ChunkKind.Failed or ChunkKind.Gone)
                {
                    await FailAsync(context, StatusCodes.Status500InternalServerError);
                    return;
                }

                if (!context.Response.HasStarted)
                {
                    Describe(context, head);
                }

                await context.Response.Body.WriteAsync(chunk.Content, token);
                await context.Response.Body.FlushAsync(token);
            }
        }
        finally
        {
            // Not awaited, since a file must not wait for the backplane to end. If this is lost, the other node times out.
            _ = ask(FileOffers.Close, CancellationToken.None).ContinueWith(static closing => closing.Exception, TaskScheduler.Default);
        }
    }

    private async Task<Chunk> AskAsync(string verb, string ticket, string owner, CancellationToken token)
    {
        try
        {
            return IsTicket(ticket) ? new(await nodes.CallAsync(ticket[..NodeId.Length], FileOffers.Call, FileOffers.Request(verb, ticket, owner), TimeToAnswer, token)) : Chunk.Of(ChunkKind.Gone);
        }
        catch (NodeGoneException) when (verb == FileOffers.Open)
        {
            return Chunk.Of(ChunkKind.Gone);
        }
    }

    /// <summary>A response that has begun is cut off without its end, which is how a browser knows that it has only a part.</summary>
    private Task FailAsync(HttpContext context, int status)
    {
        if (context.Response.HasStarted)
        {
            context.Abort();
            return Task.CompletedTask;
        }

        var text = status == StatusCodes.Status410Gone
            ? Texts["This download has expired, or has been fetched already. Go back and start it again."]
            : Texts["The file could not be sent. Go back and try again."];
        return Results.Text(text, "text/plain; charset=utf-8", statusCode: status).ExecuteAsync(context);
    }
}
