using System.Text.Json;
using Tandem.CompilerServices;
using Tandem.Events;
using Tandem.Json;

namespace Tandem.Keep;

/// <summary>Writes an object's <see cref="KeepAttribute"/> members as one JSON object, and reads them back.</summary>
internal static partial class KeptMembers
{
    public static bool Has(object target) => target is IHasKeptMembers;

    /// <exception cref="InvalidOperationException">A member's value can't be written as JSON.</exception>
    public static void Write(object target, Utf8JsonWriter writer, AppJson json)
    {
        writer.WriteStartObject();
        foreach (var member in TypeTables.KeptOf(target)?.Members ?? [])
        {
            writer.WritePropertyName(member.Name);
            try
            {
                member.Write(target, writer, json);
            }
            catch (Exception exception) when (exception is NotSupportedException or JsonException or InvalidOperationException)
            {
                throw new InvalidOperationException(
                    $"[Keep] can't write {target.GetType().Name}.{member.Name} as JSON. {exception.Message}", exception);
            }
        }

        writer.WriteEndObject();
    }

    /// <summary>A member that the state lacks, or holds as another type, stays as it is.</summary>
    public static void Restore(object target, JsonElement state, AppJson json, ILogger logger)
    {
        if (state.ValueKind != JsonValueKind.Object)
        {
            return;
        }

        foreach (var member in TypeTables.KeptOf(target)?.Members ?? [])
        {
            try
            {
                if (state.TryGetProperty(member.Name, out var value))
                {
                    member.Restore(target, value, state.TryGetProperty(member.NamesKey, out var names) ? StoredJson.BytesOf(names) : null, json);
                }
            }
            catch (Exception exception)
            {
                // Constructors and setters are app code, and may refuse what an earlier version allowed.
                LogNotRestored(logger, target.GetType().Name, member.Name, exception is MisfitException ? exception.Message.TrimEnd('.') : exception.GetType().Name);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The kept value of {Type}.{Member} no longer fits its type ({Error}), so the member starts anew.")]
    static partial void LogNotRestored(ILogger logger, string type, string member, string error);
}
