using System.Text.Json;

namespace Tandem;

/// <summary>
/// The pointer and the modifier keys of a mouse, pointer, wheel or drag event that is bound with <c>live-on-*</c>.
/// A handler takes it as a parameter. Distances are in CSS pixels.
/// </summary>
public sealed record PointerInfo
{
    /// <summary>From the left edge of the element with the binding.</summary>
    public double X { get; init; }

    /// <summary>From the top edge of the element with the binding.</summary>
    public double Y { get; init; }

    /// <summary>From the left edge of the viewport, as <c>position: fixed</c> counts.</summary>
    public double ClientX { get; init; }

    /// <summary>From the top edge of the viewport.</summary>
    public double ClientY { get; init; }

    /// <summary>The button that went down or up: 0 is the main one, 1 the middle one and 2 the secondary one.</summary>
    public int Button { get; init; }

    /// <inheritdoc cref="KeyPress.Alt"/>
    public bool Alt { get; init; }

    /// <inheritdoc cref="KeyPress.Ctrl"/>
    public bool Ctrl { get; init; }

    /// <inheritdoc cref="KeyPress.Shift"/>
    public bool Shift { get; init; }

    /// <inheritdoc cref="KeyPress.Meta"/>
    public bool Meta { get; init; }

    internal static bool IsIn(JsonElement key) => key.ValueKind == JsonValueKind.Object && key.TryGetProperty("x"u8, out _);

    internal static PointerInfo? Read(JsonElement key)
    {
        return !IsIn(key) ? null : new()
        {
            X = Number("x"),
            Y = Number("y"),
            ClientX = Number("clientX"),
            ClientY = Number("clientY"),
            Button = (int)Number("button"),
            Alt = Flag("alt"),
            Ctrl = Flag("ctrl"),
            Shift = Flag("shift"),
            Meta = Flag("meta"),
        };

        double Number(string name) =>
            key.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number) ? number : 0;
        bool Flag(string name) => key.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.True;
    }
}
