using System.Text.Encodings.Web;
using System.Text.Json;
using Tandem.Buffers;
using Tandem.CompilerServices;
using Tandem.Json;

namespace Tandem.Sync;

/// <summary>Turns the values that are replaced whole into JSON and back, with the app's converters.</summary>
internal sealed class LeafCodec(JsonSerializerOptions app)
{
    private readonly JsonSerializerOptions options = new(app) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, RespectNullableAnnotations = true };

    public Leaf Write(SyncedType type, object value)
    {
        var json = JsonBytes.OfObject(value, options.GetTypeInfo(type.ClrType));

        // A converter can write raw JSON, and a line break would end a frame or an entry.
        json.AsSpan().Replace((byte)'\n', (byte)' ');
        return new(value, json, EnumNames.In(json, JsonLayout.Of(type.ClrType, options)));
    }

    /// <summary>Encodes the value again, so that browsers hold exactly what the server does. Returns null if it is not of the type.</summary>
    /// <param name="type">What it should be.</param>
    /// <param name="json">The value.</param>
    /// <param name="isStored">Whether it is from the store, and so perhaps from another release.</param>
    /// <param name="names">The names of a stored value's enums.</param>
    public Leaf? Read(SyncedType type, JsonElement json, bool isStored, byte[]? names)
    {
        var info = options.GetTypeInfo(type.ClrType);
        try
        {
            return (isStored ? StoredJson.Read(json, names, type.ClrType, options) : json.Deserialize(info)) is { } value ? Write(type, value) : null;
        }
        catch (Exception exception) when (exception is JsonException or ArgumentException or FormatException or OverflowException)
        {
            return null;
        }
    }
}
