using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Tandem.Json;

/// <summary>
/// Judges the properties that a stored object lacks, since a deploy added or renamed them. One that may be null, or has an
/// initial value, is no loss. The serializer would give any other null or 0, without a word.
/// </summary>
internal static class MissingProperties
{
    private static readonly ConditionalWeakTable<JsonSerializerOptions, JsonSerializerOptions> Strict = [];

    /// <exception cref="MisfitException">A property that may not be null is, or one was renamed and has lost its value.</exception>
    public static void Check(object? value, JsonTypeInfo type, List<JsonPart> parts)
    {
        string? suspect = null;
        foreach (var (_, json, layout) in parts)
        {
            foreach (var property in layout.Properties.Values)
            {
                if (property.IsGetNullable || (property.Set is null && property.AssociatedParameter is null) || Has(json, layout, property))
                {
                    continue;
                }

                var name = $"{layout.Type.Type.Name}.{property.Name}";
                if (!property.PropertyType.IsValueType)
                {
                    suspect ??= name;
                }
                else if (LooksRenamed(json, layout, property))
                {
                    throw new MisfitException($"{name} is missing, and seems to be stored under another name.");
                }
            }
        }

        // Only the finished value shows whether a constructor or an initializer has filled the gap.
        if (suspect is not null && HasForbiddenNull(value, type))
        {
            throw new MisfitException($"{suspect} is missing, and may not be null.");
        }
    }

    private static bool Has(JsonElement json, JsonLayout layout, JsonPropertyInfo property) =>
        json.TryGetProperty(property.Name, out _) || json.EnumerateObject().Any(member => layout.Properties.GetValueOrDefault(member.Name) == property);

    /// <summary>A number that is new may well start at 0. It is suspect only beside a stray value that it could have held.</summary>
    private static bool LooksRenamed(JsonElement json, JsonLayout layout, JsonPropertyInfo property) =>
        property.ShouldSerialize is null && property.Options.DefaultIgnoreCondition != JsonIgnoreCondition.WhenWritingDefault
        && json.EnumerateObject().Any(member => IsStray(member, layout) && CouldHold(property, member.Value))
        && !HasInitialValue(layout, property);

    /// <summary>The serializer's own properties, such as <c>$id</c>, are none.</summary>
    private static bool IsStray(JsonProperty member, JsonLayout layout) => member.Name is not ['$', ..] && !layout.Properties.ContainsKey(member.Name);

    private static bool HasInitialValue(JsonLayout layout, JsonPropertyInfo property) => property.AssociatedParameter is { } parameter
        ? parameter.HasDefaultValue
        : layout.Type.CreateObject is not { } create || !IsZero(property.Get!(create())!);

    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "The type is that of a boxed value, so its instances can be made.")]
    private static bool IsZero(object boxed) => boxed.Equals(RuntimeHelpers.GetUninitializedObject(boxed.GetType()));

    private static bool CouldHold(JsonPropertyInfo property, JsonElement stray) =>
        property.Options.TryGetTypeInfo(property.PropertyType, out var type) && Succeeds(() => stray.Deserialize(type));

    private static bool HasForbiddenNull(object? value, JsonTypeInfo type)
    {
        var strict = Strict.GetValue(type.Options, static options => new(options) { RespectNullableAnnotations = true });
        return !Succeeds(() => JsonSerializer.Serialize(Stream.Null, value, strict.GetTypeInfo(type.Type)));
    }

    private static bool Succeeds(Action serialize)
    {
        try
        {
            serialize();
            return true;
        }
        catch (Exception exception) when (exception is JsonException or NullReferenceException or ArgumentNullException)
        {
            // A computed property may have met the null first.
            return false;
        }
    }
}
