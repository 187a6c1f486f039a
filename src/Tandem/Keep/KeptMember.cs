using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Tandem.Json;

namespace Tandem.Keep;

/// <summary>One field or property marked with <see cref="KeepAttribute"/>.</summary>
internal abstract class KeptMember(string name)
{
    public string Name { get; } = name;

    /// <summary>The property beside the member's own that has its <see cref="EnumNames"/>. No member can have such a name.</summary>
    public string NamesKey { get; } = name + ".names";

    /// <summary>Writes the value of the property that has been begun, and may add <see cref="NamesKey"/>.</summary>
    public abstract void Write(object target, Utf8JsonWriter writer, AppJson json);

    public abstract void Restore(object target, JsonElement value, byte[]? names, AppJson json);
}

internal sealed class KeptMember<T>(string name, Func<object, T> get, Action<object, T> set, bool allowsNull) : KeptMember(name)
{
    // A member that is an enum is kept as its name, and so needs no serializer context.
    private static readonly Type? EnumType = (Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T)) is { IsEnum: true } type ? type : null;

    private JsonLayout? layout;

    public override void Write(object target, Utf8JsonWriter writer, AppJson json)
    {
        if (EnumType is not null)
        {
            writer.WriteStringValue(get(target)?.ToString());
        }
        else if (HoldsEnums(json.Lossless))
        {
            var stored = StoredJson.Of(get(target), json.Lossless);
            writer.WriteRawValue(stored.Json.Span, skipInputValidation: true);
            if (stored.Names is not null)
            {
                writer.WritePropertyName(NamesKey);
                writer.WriteRawValue(stored.Names, skipInputValidation: true);
            }
        }
        else
        {
            JsonSerializer.Serialize(writer, get(target), (JsonTypeInfo<T>)json.Lossless.GetTypeInfo(typeof(T)));
        }
    }

    public override void Restore(object target, JsonElement value, byte[]? names, AppJson json)
    {
        var restored = (T?)(EnumType is null ? StoredJson.Read(value, names, typeof(T), json.Lossless) : value.GetString() is { } text ? Enum.Parse(EnumType, text) : null);
        if (restored is not null || allowsNull)
        {
            set(target, restored!);
        }
    }

    /// <summary>Asked after every event, so the layout is looked up once. Only a process with several apps sees other options.</summary>
    private bool HoldsEnums(JsonSerializerOptions options) =>
        (layout is { } known && known.Type.Options == options ? known : layout = JsonLayout.Of(typeof(T), options)) is { HoldsEnums: true };
}
