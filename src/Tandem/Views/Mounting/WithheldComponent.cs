using Tandem.Connections;

namespace Tandem.Views;

/// <summary>Holds the place of a component that the user may not see, or that could not mount. It shows nothing, and refuses the events that are aimed at it.</summary>
internal sealed class WithheldComponent : LiveComponent
{
    public static readonly LiveType Type = new(typeof(WithheldComponent), static _ => new WithheldComponent());

    public static readonly Failure Refusal = new(Failure.Unauthorized, "This user may not use that component.");

    public static readonly Failure Broken = new(Failure.Error, "That component could not be mounted.");

    protected override Html Render() => default;
}
