using Tandem.Buffers;
using Tandem.Connections;
using Tandem.History;
using Tandem.Json;
using Tandem.Patterns;

namespace Tandem.Channels;

/// <summary>The names and bodies of what a channel sends.</summary>
internal static class Payloads
{
    /// <summary>A broadcast from history, with its position.</summary>
    public const string Entry = "$entry";

    /// <summary>The member has come this far in history, though nothing was sent to it.</summary>
    public const string At = "$at";

    public const string Gap = "$gap";
    public const string History = "$history";
    public const string PresenceState = "presence_state";
    public const string PresenceDiff = "presence_diff";

    public static string EventName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return NamePattern.IsValidName(name) && name is not (['$', ..] or ['p', 'h', 'x', '_', ..] or PresenceState or PresenceDiff)
            ? name
            : throw new ArgumentException(
                $"An event can't be named '{name}'. A name has 1 to {NamePattern.MaxNameBytes} bytes; those that start with $ or phx_, and those of presence, are reserved.", nameof(name));
    }

    public static T Decode<T>(this AppJson json, Body body) => body switch
    {
        { Bytes: null } => default!,
        { IsBinary: true } when typeof(T) == typeof(byte[]) => (T)body.Bytes.Clone(),
        { IsBinary: true } when typeof(T) == typeof(ReadOnlyMemory<byte>) => (T)(object)new ReadOnlyMemory<byte>(body.Bytes),
        { IsBinary: true } => json.Deserialize<T>(json.Serialize(body.Bytes))!,
        { IsMarkup: true } when typeof(T) == typeof(Html) => (T)(object)Html.Raw(json.Deserialize<string>(body.Bytes)),
        _ => json.Deserialize<T>(body.Bytes)!,
    };

    /// <summary>Fails for a broadcast of another release's with an enum member that this one lacks.</summary>
    public static bool TryDecode<T>(this AppJson json, FeedMessage message, out T payload)
    {
        try
        {
            payload = message.Names is null ? json.Decode<T>(message.Body) : json.Deserialize<T>(new StoredJson(message.Body.Bytes, message.Names).RenumberFor<T>(json.Options).Span)!;
            return true;
        }
        catch (MisfitException exception)
        {
            json.ReportMisfit<T>("in a broadcast", "The members that intercept it don't get it.", exception);
            payload = default!;
            return false;
        }
    }

    public static Body PositionOf(Position? position)
    {
        using var output = PooledBuffer.Rent();
        output.Write((byte)'{');
        if (position is { } known)
        {
            output.WriteKey("position"u8).WriteString(known.ToString());
        }

        output.Write((byte)'}');
        return new(output.ToArray());
    }

    public static byte[] EntryOf(FeedMessage message, Body payload)
    {
        using var output = PooledBuffer.Rent();
        WriteEntry(output, message, payload);
        return output.ToArray();
    }

    /// <summary>Writes <c>[position, time, name, payload?, 1?]</c>, where the 1 marks a payload in base64.</summary>
    public static void WriteEntry(PooledBuffer output, FeedMessage message, Body payload)
    {
        output.Write((byte)'[');
        output.WriteItem(message.Position.ToString());
        output.WriteItem(message.Time.ToUnixTimeMilliseconds());
        output.WriteItem(message.Name);
        payload.WriteAsItems(output);
        output.Write((byte)']');
    }
}
