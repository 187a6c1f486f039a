using Tandem.CompilerServices;

namespace Tandem.Events;

/// <summary>A <see cref="LiveEventAttribute"/> method. Exactly one of the two delegates is set.</summary>
internal sealed record Handler(
    bool Idempotent,
    EventParameter[] Parameters,
    Action<object>? RunPlain,
    Func<object, EventCall, ValueTask>? Run)
{
    /// <summary>Its authorization and rate limit attributes, if it has any.</summary>
    public EndpointMetadataCollection? Guard { get; init; }

    /// <summary>Whether it returns an <see cref="IAsyncEnumerable{T}"/>.</summary>
    public bool IsStreaming { get; init; }
}
