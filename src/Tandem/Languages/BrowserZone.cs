using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;

namespace Tandem.Languages;

/// <summary>The browser's time zone. The client puts its name into a cookie before it connects, so every later request has it.</summary>
internal static partial class BrowserZone
{
    private const string Cookie = "tandem-zone";

    private static bool hasWarned;

    public static TimeZoneInfo? Of(HttpContext context)
    {
        var name = context.Request.Cookies[Cookie];
        var zone = Find(name);
        if (zone is null && IsName(name) && context.RequestServices?.GetService<ILogger<TimeZoneInfo>>() is { } logger && !Interlocked.Exchange(ref hasWarned, true))
        {
            LogUnknown(logger, name);
        }

        return zone;
    }

    /// <summary>The zone with an IANA name, which may come from a client.</summary>
    public static TimeZoneInfo? Find(string? name) =>
        IsName(name) && (TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) || TimeZoneInfo.TryFindSystemTimeZoneById(PresentNameOf(name), out zone)) ? zone : null;

    // The name becomes a path and a key of .NET's cache, so each zone may have only one spelling.
    private static bool IsName([NotNullWhen(true)] string? name) => name is not null && Name().IsMatch(name);

    /// <summary>Chromium and Safari report names that have since been changed, which recent Linux systems no longer install.</summary>
    private static string PresentNameOf(string name) => name switch
    {
        "Africa/Asmera" => "Africa/Asmara",
        "America/Buenos_Aires" or "America/Catamarca" or "America/Cordoba" or "America/Jujuy" or "America/Mendoza" => name.Replace("/", "/Argentina/", StringComparison.Ordinal),
        "America/Coral_Harbour" => "America/Atikokan",
        "America/Godthab" => "America/Nuuk",
        "America/Indianapolis" => "America/Indiana/Indianapolis",
        "America/Louisville" => "America/Kentucky/Louisville",
        "Asia/Calcutta" => "Asia/Kolkata",
        "Asia/Katmandu" => "Asia/Kathmandu",
        "Asia/Rangoon" => "Asia/Yangon",
        "Asia/Saigon" => "Asia/Ho_Chi_Minh",
        "Atlantic/Faeroe" => "Atlantic/Faroe",
        "Europe/Kiev" => "Europe/Kyiv",
        "Pacific/Enderbury" => "Pacific/Kanton",
        "Pacific/Ponape" => "Pacific/Pohnpei",
        "Pacific/Truk" => "Pacific/Chuuk",
        _ => name,
    };

    [GeneratedRegex(@"^[A-Za-z0-9_+-]{1,30}(/[A-Za-z0-9_+-]{1,30}){0,2}\z")]
    private static partial Regex Name();

    [LoggerMessage(LogLevel.Warning, "A browser is in the time zone {Zone}, which this system lacks, so it is shown UTC. Install or update the package tzdata. This is logged once.")]
    private static partial void LogUnknown(ILogger logger, string zone);
}
