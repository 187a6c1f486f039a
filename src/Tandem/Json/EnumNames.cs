using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Tandem.Buffers;

namespace Tandem.Json;

/// <summary>
/// What the enums' numbers in a value meant when it was written, such as <c>{"lines*.shipping=1":"Express"}</c>. The value
/// itself keeps its numbers, which browsers and Tandem 0.1.0 read. Whoever has the names goes by them.
/// </summary>
internal static class EnumNames
{
    /// <summary>Null if the JSON has no enum's number.</summary>
    public static byte[]? In(ReadOnlyMemory<byte> json, JsonLayout? layout)
    {
        if (layout is not { HoldsEnums: true })
        {
            return null;
        }

        using var document = StoredJson.Parse(json);
        using var names = PooledBuffer.Rent();
        var seen = new HashSet<string>();
        names.Write((byte)'{');
        foreach (var part in layout.PartsOf(document.RootElement))
        {
            if (part.Layout.IsEnum && KeyOf(part) is var key && seen.Add(key))
            {
                names.WriteItem(key);
                names.Write((byte)':');
                names.WriteString(Enum.Parse(part.Layout.Type.Type, part.Json.GetRawText()).ToString());
            }
        }

        names.Write((byte)'}');
        return seen.Count == 0 ? null : names.ToArray();
    }

    /// <summary>The JSON with the numbers that its enums' names have now, or null if those are the ones that it has.</summary>
    /// <exception cref="MisfitException">An enum no longer has one of the names.</exception>
    public static byte[]? Renumber(JsonElement json, List<JsonPart> parts, byte[] names)
    {
        var named = JsonSerializer.Deserialize(names, CommonJsonTypes.Default.DictionaryStringString)!;
        using var output = PooledBuffer.Rent();
        var rest = JsonMarshal.GetRawUtf8Value(json);
        foreach (var part in parts)
        {
            if (part.Layout.IsEnum && named.TryGetValue(KeyOf(part), out var name) && NumberOf(part.Layout.Type.Type, name) is var number && number != part.Json.GetRawText())
            {
                var old = JsonMarshal.GetRawUtf8Value(part.Json);
                rest.Overlaps(old, out var offset);
                output.Write(rest[..offset]);
                output.WriteText(number);
                rest = rest[(offset + old.Length)..];
            }
        }

        return output.Length == 0 ? null : [.. output.Span, .. rest];
    }

    private static string KeyOf(JsonPart part) => $"{part.Place}={part.Json.GetRawText()}";

    private static string NumberOf(Type type, string name) => Enum.TryParse(type, name, out var value)
        ? Convert.ToDecimal(value, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture)
        : throw new MisfitException($"{type.Name} has no member {name}.");
}
