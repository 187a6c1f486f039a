using Tandem.Templates;

namespace Tandem.Views;

/// <summary>What fills a placeholder: an instance's <see cref="Rendering"/>, or a <see cref="Region"/> of markup.</summary>
internal interface IPart
{
    Node? Node { get; }

    /// <summary>The first exception here or further in that no boundary has caught.</summary>
    Exception? Uncaught { get; }

    /// <summary>Brings the other two up to date.</summary>
    ValueTask RefreshAsync();

    /// <summary>The markup that held this part is no longer in use.</summary>
    void Release();
}
