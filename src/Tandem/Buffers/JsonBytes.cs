using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Tandem.Buffers;

/// <summary>
/// Serializes a value whose size a client may choose. The serializer's own buffer takes three times a text's length from the
/// shared pool, which then keeps such an array for every thread. On a small heap, a few long texts would cost half of it.
/// </summary>
internal static class JsonBytes
{
    public static byte[] Of<T>(T value, JsonTypeInfo<T> type) =>
        PooledBuffer.IsHeapSmall ? Write(value, type, JsonSerializer.Serialize) : JsonSerializer.SerializeToUtf8Bytes(value, type);

    public static byte[] OfObject(object? value, JsonTypeInfo type) =>
        PooledBuffer.IsHeapSmall ? Write(value, type, JsonSerializer.Serialize) : JsonSerializer.SerializeToUtf8Bytes(value, type);

    private static byte[] Write<T, TInfo>(T value, TInfo type, Action<Utf8JsonWriter, T, TInfo> write)
        where TInfo : JsonTypeInfo
    {
        var options = type.Options;
        using var output = PooledBuffer.Rent();
        using (var writer = new Utf8JsonWriter(output, new() { Encoder = options.Encoder, MaxDepth = options.MaxDepth, SkipValidation = true }))
        {
            write(writer, value, type);
        }

        return output.ToArray();
    }
}
