namespace Tandem.Views;

/// <summary>The boundaries and provided values around a place on the page, from the innermost out.</summary>
internal sealed class Surroundings(Enclosure innermost, Surroundings? outer)
{
    public bool HasBoundary { get; } = innermost is Boundary || outer is { HasBoundary: true };

    public object? Find(Type type) => innermost is Provision provision && provision.Type == type ? provision.Value : outer?.Find(type);
}
