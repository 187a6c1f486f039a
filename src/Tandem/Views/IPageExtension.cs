using Tandem.Connections;
using Tandem.Events;

namespace Tandem.Views;

/// <summary>A feature that builds on pages, and takes part in their events and posts. It is called on a page's mailbox.</summary>
internal interface IPageExtension
{
    /// <summary>Sees each event before any handler. Returns its outcome if it has answered or refused it, and otherwise null.</summary>
    EventOutcome? Intercept(Page page, IncomingEvent incoming);

    /// <summary>Takes a file that came in a post whose event is for <paramref name="target"/>. Returns false if it has no use for it.</summary>
    Task<bool> TryReceiveAsync(Page page, int target, PostedFile file, CancellationToken token);

    /// <summary>The event of a post with files has run. Returns a sentence for each thing that the user must be told.</summary>
    IEnumerable<string> EndPost(Page page);
}
