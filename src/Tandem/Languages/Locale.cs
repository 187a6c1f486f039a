using Tandem.Connections;

namespace Tandem.Languages;

/// <summary>What shapes text for one user, besides the current culture. The default is English, for a user of whom nothing is known.</summary>
internal readonly struct Locale(Translator? texts, Caller? caller)
{
    public Translator Texts => texts ?? Translator.English;

    /// <summary>Null until the browser has told it.</summary>
    public TimeZoneInfo? Zone => caller?.TimeZone;

    /// <inheritdoc cref="Caller.Languages"/>
    public string? Languages => caller?.Languages;
}
