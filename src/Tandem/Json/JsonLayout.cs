using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Tandem.Json;

/// <summary>An enum's number or an object, somewhere in a value's JSON.</summary>
/// <param name="Place">The properties that lead to it. All items of a collection have one place.</param>
/// <param name="Json">The number or the object.</param>
/// <param name="Layout">Of its type.</param>
internal readonly record struct JsonPart(string Place, JsonElement Json, JsonLayout Layout);

/// <summary>
/// Says which type each part of a type's JSON has. It reads the serializer's own metadata, so it needs no reflection. What
/// a converter of the app's writes is that converter's business, and has no parts.
/// </summary>
internal sealed class JsonLayout
{
    private static readonly ConditionalWeakTable<JsonTypeInfo, JsonLayout> Known = [];

    private bool? holdsEnums;

    private JsonLayout(JsonTypeInfo type) => Type = type;

    public JsonTypeInfo Type { get; }

    public bool IsEnum => Type.Type.IsEnum && IsBuiltIn(Type.Converter);

    public bool HasParts => IsEnum || Type.Kind != JsonTypeInfoKind.None;

    public bool HoldsEnums => holdsEnums ??= Reaches([]);

    /// <summary>The properties that are written, by their names in JSON.</summary>
    public Dictionary<string, JsonPropertyInfo> Properties => field ??= Type.Properties
        .Where(property => property.Get is not null && !property.IsExtensionData)
        .ToDictionary(property => property.Name, Type.Options.PropertyNameCaseInsensitive ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);

    private JsonLayout? Element => Type.Kind is JsonTypeInfoKind.Enumerable or JsonTypeInfoKind.Dictionary ? Of(Type.ElementType!, Type.Options) : null;

    private IList<JsonDerivedType> DerivedTypes => Type.PolymorphismOptions?.DerivedTypes ?? [];

    /// <summary>Null for a type that the options don't know.</summary>
    public static JsonLayout? Of(Type type, JsonSerializerOptions options) =>
        options.TryGetTypeInfo(Nullable.GetUnderlyingType(type) ?? type, out var info) ? Known.GetValue(info, static info => new(info)) : null;

    /// <summary>In the order of the text.</summary>
    public List<JsonPart> PartsOf(JsonElement json)
    {
        List<JsonPart> parts = [];
        Collect(json, "", parts);
        return parts;
    }

    private static bool IsBuiltIn(JsonConverter? converter) => converter is null || converter.GetType().Assembly == typeof(JsonConverter).Assembly;

    private JsonLayout? Of(JsonPropertyInfo property) => IsBuiltIn(property.CustomConverter) ? Of(property.PropertyType, Type.Options) : null;

    private bool Reaches(HashSet<JsonLayout> seen) => IsEnum || (seen.Add(this) && Properties.Values.Select(Of).Append(Element)
        .Concat(DerivedTypes.Select(derived => Of(derived.DerivedType, Type.Options))).Any(inner => inner?.Reaches(seen) == true));

    private void Collect(JsonElement json, string place, List<JsonPart> parts)
    {
        switch (json.ValueKind, Type.Kind)
        {
            case (JsonValueKind.Number, _) when IsEnum:
                parts.Add(new(place, json, this));
                break;
            case (JsonValueKind.Object, _) when DerivedIn(json) is var (derived, tag):
                // Two kinds of item may have properties of one name.
                derived.Collect(json, place.Length == 0 ? "" : $"{place}({tag})", parts);
                break;
            case (JsonValueKind.Object, JsonTypeInfoKind.Object):
                parts.Add(new(place, json, this));
                CollectProperties(json, place, parts);
                break;
            case (JsonValueKind.Object, JsonTypeInfoKind.Dictionary):
                CollectItems(json.EnumerateObject().Select(entry => entry.Value), place, parts);
                break;
            case (JsonValueKind.Object, JsonTypeInfoKind.Enumerable) when json.TryGetProperty("$values"u8, out var items):
                Collect(items, place, parts);
                break;
            case (JsonValueKind.Array, JsonTypeInfoKind.Enumerable):
                CollectItems(json.EnumerateArray(), place, parts);
                break;
            default:
                break;
        }
    }

    private void CollectProperties(JsonElement json, string place, List<JsonPart> parts)
    {
        foreach (var member in json.EnumerateObject())
        {
            if (member.Value.ValueKind is JsonValueKind.Number or JsonValueKind.Object or JsonValueKind.Array
                && Properties.TryGetValue(member.Name, out var property) && Of(property) is { HasParts: true } layout)
            {
                layout.Collect(member.Value, place.Length == 0 ? member.Name : $"{place}.{member.Name}", parts);
            }
        }
    }

    private void CollectItems(IEnumerable<JsonElement> items, string place, List<JsonPart> parts)
    {
        if (Element is { HasParts: true } layout)
        {
            place += "*";
            foreach (var item in items)
            {
                layout.Collect(item, place, parts);
            }
        }
    }

    private (JsonLayout Layout, string Tag)? DerivedIn(JsonElement json)
    {
        if (Type.PolymorphismOptions is not { } polymorphism || !json.TryGetProperty(polymorphism.TypeDiscriminatorPropertyName, out var discriminator))
        {
            return null;
        }

        var tag = discriminator.ToString();
        var type = DerivedTypes.FirstOrDefault(derived => derived.TypeDiscriminator?.ToString() == tag).DerivedType;
        return type is not null && type != Type.Type && Of(type, Type.Options) is { } layout ? (layout, tag) : null;
    }
}
