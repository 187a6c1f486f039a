using System.Text.Json;

namespace Tandem;

/// <summary>The key of a keyboard event. A handler takes it as a parameter.</summary>
/// <param name="Key">What the key means, such as <c>a</c>, <c>Enter</c> or <c>ArrowUp</c>.</param>
public sealed record KeyPress(string Key)
{
    /// <summary>The physical key, whatever the layout, such as <c>KeyA</c>.</summary>
    public string Code { get; init; } = "";

    /// <summary>Whether Alt or Option was held.</summary>
    public bool Alt { get; init; }

    /// <summary>Whether Control was held.</summary>
    public bool Ctrl { get; init; }

    /// <summary>Whether Shift was held.</summary>
    public bool Shift { get; init; }

    /// <summary>Whether Command or the Windows key was held.</summary>
    public bool Meta { get; init; }

    /// <summary>Whether the key repeats because it is held down.</summary>
    public bool Repeat { get; init; }

    internal static KeyPress? Read(JsonElement key)
    {
        return key.ValueKind != JsonValueKind.Object || PointerInfo.IsIn(key) ? null : new(Text("key"))
        {
            Code = Text("code"),
            Alt = Flag("alt"),
            Ctrl = Flag("ctrl"),
            Shift = Flag("shift"),
            Meta = Flag("meta"),
            Repeat = Flag("repeat"),
        };

        string Text(string name) => key.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.String ? value.GetString()! : "";
        bool Flag(string name) => key.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.True;
    }
}
