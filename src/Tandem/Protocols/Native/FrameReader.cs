using System.Runtime.InteropServices;
using System.Text.Json;
using Tandem.Buffers;
using Tandem.Connections;

namespace Tandem.Protocols.Native;

/// <summary>Reads one frame from a client and acts on it.</summary>
internal ref struct FrameReader(ReadOnlySpan<byte> frame, Link link)
{
    private readonly long weight = JsonWeight.Of(frame);
    private Utf8JsonReader json = new(frame, new JsonReaderOptions { MaxDepth = link.Services.Limits.MaxJsonDepth + 1 });

    private enum FrameType
    {
        Hello,
        Ping,
        Ack,
        Goodbye,
        Join,
        Leave,
        Event,
        Result,
        Cancel,
        Credit,
    }

    /// <summary>Returns a hello, which takes time to answer and is left to the caller.</summary>
    public Hello? Read()
    {
        var type = json.Read() && json.TokenType == JsonTokenType.StartArray ? (FrameType)Integer() : throw Malformed();
        if (type == FrameType.Hello)
        {
            return ReadHello();
        }

        if (type == FrameType.Goodbye)
        {
            // Also without a hello, which is how a client finds out whether a transport works.
            link.Close(CloseReason.Goodbye);
            return null;
        }

        var connection = link.Connection ?? throw new InvalidDataException("The first frame must be a hello.");
        switch (type)
        {
            case FrameType.Ping:
                connection.Acknowledge(Number());
                connection.Outbox.Acknowledge();
                break;
            case FrameType.Ack:
                connection.Acknowledge(Number());
                if (json.Read() && json.TokenType == JsonTokenType.Number && json.TryGetInt64(out var partial))
                {
                    connection.Outbox.NoteProgress(partial);
                }

                break;
            case <= FrameType.Credit:
                var seq = Number();
                connection.Acknowledge(Number());
                ReadNumbered(type, seq, connection.Inbox);
                break;
            default:
                throw Malformed();
        }

        return null;
    }

    private static InvalidDataException Malformed() => new("A frame was malformed.");

    private static string[] NamesOf(JsonElement meta, ReadOnlySpan<byte> name) => Property(meta, name) is { ValueKind: JsonValueKind.Array } names
        ? [.. names.EnumerateArray().Select(item => item.GetString() ?? "")]
        : [];

    private static string? TextOf(JsonElement owner, ReadOnlySpan<byte> name) =>
        Property(owner, name) is { ValueKind: JsonValueKind.String } value ? value.GetString() : null;

    private static long CountOf(JsonElement owner, ReadOnlySpan<byte> name) => Property(owner, name) is { ValueKind: JsonValueKind.Number } count ? count.GetInt64() : 0;

    private static JsonElement Property(JsonElement owner, ReadOnlySpan<byte> name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? value : default;

    public static IncomingEvent ToEvent(long seq, string name, JsonElement payload, JsonElement meta)
    {
        if (meta.ValueKind != JsonValueKind.Object)
        {
            return new(name) { Seq = seq, Payload = payload };
        }

        var isBinary = Property(meta, "binary"u8).ValueKind == JsonValueKind.True;
        return new(name)
        {
            Seq = seq,
            Payload = isBinary ? default : payload,
            Binary = isBinary ? payload.GetBytesFromBase64() : null,
            Target = Property(meta, "to"u8) is { ValueKind: JsonValueKind.Number } target ? target.GetInt32() : 0,
            Form = TextOf(meta, "form"u8) switch
            {
                "change" => FormTrigger.Change,
                "submit" => FormTrigger.Submit,
                "recover" => FormTrigger.Recover,
                _ => FormTrigger.None,
            },
            Field = TextOf(meta, "field"u8),
            Touched = NamesOf(meta, "touched"u8),
            Invariant = NamesOf(meta, "invariant"u8),
            Key = Property(meta, "key"u8),
            Stream = Property(meta, "stream"u8) is { ValueKind: JsonValueKind.Object } stream
                ? new(CountOf(stream, "id"u8), CountOf(stream, "window"u8) is > 0 and var window ? window : long.MaxValue)
                : null,
            Again = Property(meta, "again"u8).ValueKind == JsonValueKind.True,
        };
    }

    private Hello? ReadHello()
    {
        if (Number() != NativeCodec.Version)
        {
            link.Close(new("version", $"This server speaks version {NativeCodec.Version} of the protocol.", Reconnect: false));
            return null;
        }

        if (!link.Services.Budgets.AdmitsParsed(weight))
        {
            link.Close(CloseReason.TooDense);
            return null;
        }

        var hello = Element();
        try
        {
            // A copy, since the connection keeps its params, and an element holds on to all that was parsed with it.
            var parameters = Property(hello, "params"u8) is { ValueKind: not JsonValueKind.Undefined } given
                ? JsonElement.Parse(JsonMarshal.GetRawUtf8Value(given), new() { MaxDepth = int.MaxValue })
                : default;
            var takesParts = Property(hello, "parts"u8).ValueKind == JsonValueKind.True;
            return new(parameters, TextOf(hello, "id"u8), TextOf(hello, "secret"u8), CountOf(hello, "received"u8), takesParts, CountOf(hello, "partial"u8), TextOf(hello, "user"u8));
        }
        catch (Exception exception) when (exception is FormatException or InvalidOperationException)
        {
            throw Malformed();
        }
    }

    private void ReadNumbered(FrameType type, long seq, Inbox inbox)
    {
        switch (type)
        {
            case FrameType.Leave:
                inbox.Leave(seq, Integer(), JoinEnd.Left);
                return;
            case FrameType.Cancel:
                inbox.Cancel(seq, Number());
                return;
            case FrameType.Credit:
                inbox.Credit(seq, Number(), Number());
                return;
            case FrameType.Result:
                var (call, succeeded, fits) = (Number(), json.Read() && json.TokenType == JsonTokenType.True, link.Services.Budgets.AdmitsParsed(weight));
                inbox.Result(seq, call, succeeded && fits, fits ? Element() : JsonElement.Parse($"\"{CloseReason.TooDense.Message}\""));
                return;
        }

        var join = Integer();
        if (!link.Services.Budgets.AdmitsParsed(weight))
        {
            inbox.Refuse(seq, join, new(CloseReason.TooDense.Code, CloseReason.TooDense.Message));
            return;
        }

        IncomingEvent incoming;
        try
        {
            var name = json.Read() && json.TokenType == JsonTokenType.String ? json.GetString()! : throw Malformed();
            incoming = ToEvent(seq, name, Element(), Element());
            incoming.Weight = weight + (2L * (name.Length + (incoming.Field?.Length ?? 0))) + incoming.Touched.Concat(incoming.Invariant).Sum(field => 32 + (2L * field.Length));
        }
        catch (Exception exception) when (exception is JsonException or FormatException or InvalidOperationException)
        {
            var depth = link.Services.Limits.MaxJsonDepth;
            inbox.Refuse(seq, join, new(Failure.Invalid, $"The payload is malformed, or nests more than {depth} levels deep."));
            return;
        }

        if (type == FrameType.Join)
        {
            inbox.Join(seq, join, incoming.Name, incoming.Payload);
        }
        else
        {
            inbox.Event(join, incoming);
        }
    }

    private long Number() =>
        json.Read() && json.TokenType == JsonTokenType.Number && json.TryGetInt64(out var number) && number >= 0 ? number : throw Malformed();

    private int Integer() => Number() is <= int.MaxValue and var number ? (int)number : throw Malformed();

    /// <summary>The next item, or undefined past the frame's last.</summary>
    private JsonElement Element() => json.Read() && json.CurrentDepth > 0 ? JsonElement.ParseValue(ref json) : default;
}
