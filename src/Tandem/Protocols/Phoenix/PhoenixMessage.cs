using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Tandem.Patterns;

namespace Tandem.Protocols.Phoenix;

/// <summary>Whom a frame concerns. A reply repeats that of the message which it answers.</summary>
internal sealed record PhoenixAddress(string? JoinRef, string? Ref, string Topic)
{
    public long Weight => 160 + (2L * ((JoinRef?.Length ?? 0) + (Ref?.Length ?? 0) + Topic.Length));
}

/// <summary>A message from a client of Phoenix Channels, version 2.</summary>
internal sealed record PhoenixMessage(PhoenixAddress Address, string Event, JsonElement Payload, byte[]? Binary = null)
{
    /// <summary>Reads <c>[join_ref, ref, topic, event, payload]</c>.</summary>
    public static PhoenixMessage ReadText(ReadOnlySpan<byte> message, int maxDepth)
    {
        var frame = JsonElement.Parse(message, new() { MaxDepth = maxDepth + 1 });
        return frame.ValueKind == JsonValueKind.Array && frame.GetArrayLength() == 5 && TextOf(frame[2]) is { } topic && TextOf(frame[3]) is { } name
            ? new(new(RefOf(frame[0]), RefOf(frame[1]), topic), name, frame[4])
            : throw Malformed();
    }

    /// <summary>Reads the kind 0, the lengths of the same four fields, those fields, and the payload.</summary>
    public static PhoenixMessage ReadBinary(ReadOnlySpan<byte> message)
    {
        if (message is not [0, var joinRef, var reference, var topic, var name, .. var rest] || rest.Length < joinRef + reference + topic + name)
        {
            throw Malformed();
        }

        return new(new(Take(ref rest, joinRef), Take(ref rest, reference), Take(ref rest, topic)), Take(ref rest, name), default, rest.ToArray());
    }

    private static InvalidDataException Malformed() => new("A message was not a frame of Phoenix Channels, version 2.");

    private static string Take(ref ReadOnlySpan<byte> bytes, int length)
    {
        var field = bytes[..length];
        bytes = bytes[length..];
        return Utf8.IsValid(field) ? Encoding.UTF8.GetString(field) : throw Malformed();
    }

    /// <summary>A reference must fit a binary frame, since its answer may be one.</summary>
    private static string? RefOf(JsonElement item) =>
        (item.ValueKind == JsonValueKind.Number ? item.GetRawText() : TextOf(item)) is not { } text ? null
        : Encoding.UTF8.GetByteCount(text) <= NamePattern.MaxNameBytes ? text
        : throw Malformed();

    private static string? TextOf(JsonElement item) => item.ValueKind is JsonValueKind.String or JsonValueKind.Null ? item.GetString() : throw Malformed();
}
