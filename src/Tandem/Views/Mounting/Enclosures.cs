using Tandem.Templates;

namespace Tandem.Views;

/// <summary>Markup that changes the <see cref="Surroundings"/> of the components in it.</summary>
internal abstract class Enclosure(Html content) : Placeholder
{
    public Html Content { get; } = content;
}

/// <summary>Hands a value down.</summary>
internal sealed class Provision(Type type, object? value, Html content) : Enclosure(content)
{
    public Type Type { get; } = type;

    public object? Value { get; } = value;
}

/// <summary>Gives way to its fallback while something in it fails.</summary>
internal sealed class Boundary(Html content, Func<Exception, Html> fallback) : Enclosure(content)
{
    private int isReported;

    public Func<Exception, Html> Fallback { get; } = fallback;

    /// <summary>What was thrown in place of making the content.</summary>
    public Exception? Thrown { get; init; }

    /// <summary>True the first time only. Child content and reused rows are placed many times.</summary>
    public bool TakeTurnToReport() => Interlocked.Exchange(ref isReported, 1) == 0;
}
