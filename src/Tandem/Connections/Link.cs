using System.Text.Json;
using Tandem.Bounds;
using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>What a client says first. With an id, it asks to resume that connection.</summary>
/// <param name="Params">For the app.</param>
/// <param name="Id">The connection to resume.</param>
/// <param name="Secret">That connection's secret.</param>
/// <param name="Received">How many of its frames the client has.</param>
/// <param name="TakesParts">Whether large frames may travel in parts.</param>
/// <param name="Partial">How far the client has the frame after those.</param>
/// <param name="User">The tag of the user who queued what the client is about to send.</param>
internal sealed record Hello(
    JsonElement Params = default, string? Id = null, string? Secret = null, long Received = 0, bool TakesParts = false, long Partial = 0, string? User = null);

/// <summary>One transport's tie to a connection, from its hello until it is lost.</summary>
internal sealed partial class Link(ITransport transport, ICodec codec, Caller caller, ConnectionRegistry registry)
{
    /// <summary>What the log calls a client's message while it is arriving.</summary>
    public const string LargeMessage = "a large message that was arriving";

    /// <summary>Well within the seconds for which a client waits for a sign of life.</summary>
    private static readonly TimeSpan BetweenSignsOfLife = TimeSpan.FromMilliseconds(500);

    private readonly TaskCompletionSource gone = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long signalledAt = registry.Services.Time.GetTimestamp();

    public ITransport Transport { get; } = transport;

    public ICodec Codec { get; } = codec;

    public Caller Caller { get; } = caller;

    public ConnectionServices Services => registry.Services;

    /// <summary>Null until the hello.</summary>
    public Connection? Connection { get; set; }

    public bool TakesParts { get; private set; }

    /// <summary>The connection of whose next frame the client has a part already, and how far that goes.</summary>
    public (string? Connection, long Position) Partial { get; private set; }

    /// <summary>Whether what still comes from the client must be ignored, since something before it was.</summary>
    public bool IsRejected { get; private set; }

    /// <summary>When the link was made, or a long message last made progress on it.</summary>
    public long ProgressedAt => Volatile.Read(ref signalledAt);

    /// <summary>Takes the client's messages instead, when its connection is on another node.</summary>
    public IRelay? Relay { get; set; }

    public Task Gone => gone.Task;

    /// <summary>A link that was refused before its hello has been told so, and needs no other answer.</summary>
    public ValueTask HelloAsync(Hello hello)
    {
        if (Connection is not null)
        {
            return Connection.Outbox.Closing is not null ? default : throw new InvalidDataException("A transport says hello once.");
        }

        (TakesParts, Partial) = (hello.TakesParts, hello.Partial > 0 && hello.Id is { Length: < 100 } id ? (id, hello.Partial) : default);
        return registry.ConnectAsync(this, hello);
    }

    /// <summary>Takes a message from the client. The transport awaits this before it passes the next.</summary>
    public async ValueTask ReceiveAsync(ReadOnlyMemory<byte> message, bool isBinary)
    {
        try
        {
            Connection?.Heard();
            Services.Metrics.Received(message.Length);

            // Tandem's own protocol weighs each frame, and can fail one alone.
            if (!Codec.CanResume && !isBinary && !Services.Budgets.AdmitsParsed(JsonWeight.Of(message.Span)))
            {
                Close(CloseReason.TooDense);
                return;
            }

            await (Relay?.ForwardAsync(message) ?? Codec.ReadAsync(message, isBinary, this));
        }
        catch (Exception exception) when (exception is InvalidDataException or JsonException)
        {
            Close(CloseReason.Protocol(exception is InvalidDataException ? exception.Message : "A message was not valid JSON."));
        }
    }

    /// <summary>
    /// More of a long message has come. The client's own pings wait behind that message, so it is sent an ack unasked,
    /// or it would take a slow link for a dead one. The transport awaits this as it does a message.
    /// </summary>
    public ValueTask ProgressAsync()
    {
        Connection?.Heard();
        if (Services.Time.GetElapsedTime(signalledAt) < BetweenSignsOfLife)
        {
            return default;
        }

        Volatile.Write(ref signalledAt, Services.Time.GetTimestamp());
        Connection?.Outbox.Acknowledge();
        return Relay?.PingAsync() ?? default;
    }

    /// <summary>Counts a large message while it arrives. If its room is needed, the client resumes and sends it again.</summary>
    public Transfer BeginArrival() => new(Services.Budgets.Incoming, LargeMessage, Reject) { Owner = Connection };

    /// <summary>Ends the connection for good, or refuses the link if it has none yet.</summary>
    public void Close(CloseReason reason)
    {
        if (Connection is null)
        {
            registry.Refuse(this, reason);
        }
        else
        {
            Connection.Close(reason);
        }
    }

    /// <summary>Gives up the transport, and with it a message that could not be taken.</summary>
    public void Reject()
    {
        IsRejected = true;
        Abort();
    }

    /// <summary>Gives up the transport. The connection can still be resumed.</summary>
    public void Abort(Exception? cause = null)
    {
        LogAborted(Services.Logger, cause, Connection?.Id);
        Lost();
        Transport.Abort();
    }

    /// <summary>The transport has ended. Safe to call more than once.</summary>
    public void Lost()
    {
        gone.TrySetResult();
        registry.Forget(this);
        Connection?.Detach(this);
    }

    [LoggerMessage(LogLevel.Debug, "The transport of connection {Connection} was given up.")]
    private static partial void LogAborted(ILogger logger, Exception? exception, string? connection);
}
