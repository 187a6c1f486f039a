using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Tandem.Buffers;
using Tandem.Connections;

namespace Tandem.Json;

/// <summary>The app's JSON options, made safe for frames and able to handle simple types under Native AOT.</summary>
internal sealed partial class AppJson
{
    private readonly ConcurrentDictionary<(string Where, Type Type), bool> reported = new();
    private readonly ILogger logger;

    public AppJson(IOptions<JsonOptions> app, ILogger<AppJson>? logger = null)
    {
        this.logger = logger ?? NullLogger<AppJson>.Instance;
        var options = app.Value.SerializerOptions;
        Options = new(options)
        {
            WriteIndented = false,
            TypeInfoResolver = JsonTypeInfoResolver.Combine(options.TypeInfoResolver, CommonJsonTypes.Default),
        };
        Options.MakeReadOnly();

        // State must come back as it was, whatever the app prefers to leave out of its responses.
        Lossless = new(Options)
        {
            IncludeFields = true,
            IgnoreReadOnlyFields = false,
            IgnoreReadOnlyProperties = false,
            DefaultIgnoreCondition = JsonIgnoreCondition.Never,
            DictionaryKeyPolicy = null,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Skip,
        };
        Lossless.MakeReadOnly();
    }

    public JsonSerializerOptions Options { get; }

    /// <summary>For values that only the server reads back. It includes public fields, and so tuples.</summary>
    public JsonSerializerOptions Lossless { get; }

    public JsonTypeInfo<T> TypeInfo<T>() => (JsonTypeInfo<T>)Options.GetTypeInfo(typeof(T));

    /// <summary>Writes JSON with no line break in it, since a line break ends a frame.</summary>
    public byte[] Serialize<T>(T value)
    {
        var bytes = JsonBytes.Of(value, TypeInfo<T>());

        // A converter can write raw JSON. A line break in that is whitespace: within a string it would be escaped.
        bytes.AsSpan().Replace((byte)'\n', (byte)' ');
        return bytes;
    }

    /// <summary>A value as the body of a reply or a push.</summary>
    public Body Encode<T>(T value) => value switch
    {
        byte[] bytes => new(bytes, IsBinary: true),
        ReadOnlyMemory<byte> bytes => new(bytes.ToArray(), IsBinary: true),
        Html html => new(Serialize(html.ToString()), IsMarkup: true),
        JsonElement { ValueKind: JsonValueKind.Undefined } => default,
        _ => new(Serialize(value)),
    };

    public T? Deserialize<T>(ReadOnlySpan<byte> json) => JsonSerializer.Deserialize(json, TypeInfo<T>());

    /// <summary>Reads a value; an undefined element, as an absent payload is, gives the default.</summary>
    public T? Deserialize<T>(JsonElement json) =>
        json.ValueKind == JsonValueKind.Undefined ? default : json.Deserialize(TypeInfo<T>());

    /// <summary>Warns once for each type and kind of store, since a deploy makes many values unreadable at once.</summary>
    /// <param name="where">Such as "in a session".</param>
    /// <param name="outcome">A sentence that says what became of the value.</param>
    /// <param name="reason">What the reader threw.</param>
    public void ReportMisfit<T>(string where, string outcome, Exception reason)
    {
        if (reported.TryAdd((where, typeof(T)), true))
        {
            LogMisfit(logger, where, typeof(T).Name, reason.Message, outcome);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A value {Where} no longer fits {Type}. {Reason} {Outcome} This is logged once, however many such values there are.")]
    private static partial void LogMisfit(ILogger logger, string where, string type, string reason, string outcome);
}
