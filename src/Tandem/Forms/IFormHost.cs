using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>The view or component that fills or renders a form.</summary>
internal interface IFormHost
{
    Locale Locale { get; }

    /// <summary>For rules that are checked outside an event.</summary>
    IServiceProvider Services { get; }

    bool IsConnected { get; }

    /// <summary>Runs work beside the page, and then one of the callbacks in the page's turn. Returns what cancels it.</summary>
    Action Start(Func<CancellationToken, Task<string?>> work, Action<string?> done, Action failed);
}
