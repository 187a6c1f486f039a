using System.Runtime.InteropServices;
using System.Text.Json;

namespace Tandem.Buffers;

/// <summary>The memory that JSON takes as a <see cref="JsonElement"/>: its text, and a row for each token, which can come to nine times as much.</summary>
internal static class JsonWeight
{
    private const int Document = 128;
    private const int Row = 12;

    /// <summary>Up to this length, a guess is close enough.</summary>
    private const int Short = 1024;

    public static long Of(JsonElement value) => value.ValueKind == JsonValueKind.Undefined ? 0 : Of(JsonMarshal.GetRawUtf8Value(value));

    /// <summary>Reads long JSON once, without allocating. What is malformed counts as far as it can be read.</summary>
    public static long Of(ReadOnlySpan<byte> json)
    {
        if (json.Length <= Short)
        {
            return Document + (3 * json.Length);
        }

        long weight = Document + json.Length;
        var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = int.MaxValue });
        try
        {
            while (reader.Read())
            {
                weight += Row;
            }
        }
        catch (JsonException)
        {
            // Whoever parses it says what is wrong.
        }

        return weight;
    }
}
