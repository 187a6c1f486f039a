using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Who wrote the text that a binder reads, and whom it tells what is wrong with it.</summary>
internal readonly record struct Reading(ReadMode Mode, Locale Locale)
{
    /// <summary>Whether the text came with the change of one field, rather than with a submit.</summary>
    public bool IsChange { get; init; }

    /// <inheritdoc cref="FieldNode.IsInvariant"/>
    public bool IsInvariant { get; private init; } = Mode == ReadMode.Exact;

    /// <summary>Where a time without an offset is meant.</summary>
    public TimeZoneInfo? Zone { get; private init; } = Mode == ReadMode.Typed ? Locale.Zone : null;

    public Translator Texts => Locale.Texts;

    /// <summary>With what a field knows about its own text.</summary>
    public Reading For(FieldNode node) => this with { IsInvariant = IsInvariant || node.IsInvariant, Zone = node.Zone ?? Zone };
}
