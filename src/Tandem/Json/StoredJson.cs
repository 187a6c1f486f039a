using System.Runtime.InteropServices;
using System.Text.Json;
using Tandem.Buffers;

namespace Tandem.Json;

/// <summary>A stored value is well formed, but a deploy has changed its type so that reading it would change its meaning.</summary>
internal sealed class MisfitException(string message) : JsonException(message);

/// <summary>A value that another release of the app may read: its JSON, and the <see cref="EnumNames"/> in that.</summary>
internal readonly record struct StoredJson(ReadOnlyMemory<byte> Json, byte[]? Names)
{
    /// <summary>Whatever the serializer could write must be readable, with the few levels that a format puts around it.</summary>
    private static readonly JsonDocumentOptions Deep = new() { MaxDepth = 1024 };

    public static StoredJson Of<T>(T value, JsonSerializerOptions options)
    {
        var json = JsonBytes.OfObject(value, options.GetTypeInfo(typeof(T)));
        return new(json, NamesIn(json, value, options));
    }

    /// <summary>The names for a value that has been written already.</summary>
    public static byte[]? NamesIn<T>(ReadOnlyMemory<byte> json, T value, JsonSerializerOptions options) =>
        value is null ? null : EnumNames.In(json, JsonLayout.Of(typeof(T) == typeof(object) ? value.GetType() : typeof(T), options));

    public static JsonDocument Parse(ReadOnlyMemory<byte> json) => JsonDocument.Parse(json, Deep);

    public static byte[] BytesOf(JsonElement json) => JsonMarshal.GetRawUtf8Value(json).ToArray();

    /// <exception cref="JsonException">It doesn't fit the type.</exception>
    public static object? Read(JsonElement json, byte[]? names, Type type, JsonSerializerOptions options)
    {
        var info = options.GetTypeInfo(type);
        var parts = JsonLayout.Of(type, options)?.PartsOf(json) ?? [];
        var value = names is not null && EnumNames.Renumber(json, parts, names) is { } renumbered ? JsonSerializer.Deserialize(renumbered, info) : json.Deserialize(info);
        MissingProperties.Check(value, info, parts);
        return value;
    }

    /// <inheritdoc cref="Read(JsonElement, byte[], Type, JsonSerializerOptions)"/>
    public T Read<T>(JsonSerializerOptions options)
    {
        using var document = Parse(Json);
        return (T)Read(document.RootElement, Names, typeof(T), options)!;
    }

    /// <summary>The JSON with today's numbers, for a reader whose type may rightly have properties that the value lacks.</summary>
    /// <exception cref="MisfitException">An enum no longer has one of the names.</exception>
    public ReadOnlyMemory<byte> RenumberFor<T>(JsonSerializerOptions options)
    {
        if (Names is null || JsonLayout.Of(typeof(T), options) is not { HoldsEnums: true } layout)
        {
            return Json;
        }

        using var document = Parse(Json);
        return EnumNames.Renumber(document.RootElement, layout.PartsOf(document.RootElement), Names) ?? Json;
    }
}
