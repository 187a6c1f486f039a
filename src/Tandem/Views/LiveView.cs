using Tandem.Views;

namespace Tandem;

/// <summary>A page whose state lives on the server. Map it with <c>MapLive</c>; its constructor can take services.</summary>
public abstract class LiveView : LiveBase
{
    /// <summary>The document's title. By default it is the view's class name.</summary>
    protected string Title
    {
        get => Page.Title;
        set => Page.Title = value ?? "";
    }

    /// <summary>
    /// What this view adds to the document's head: <c>meta</c>, <c>link</c> and <c>style</c> elements, and scripts that hold JSON. It
    /// follows each assignment, and goes with the view. By default it is empty.
    /// </summary>
    /// <exception cref="ArgumentException">It holds anything else.</exception>
    protected Html Head
    {
        get => Page.Head?.Source ?? default;
        set => Page.Head = new PageHead(value) is { Markup: not "" } head ? head : null;
    }

    /// <summary>The status of the HTTP response that holds the first render. Set it while mounting; by default it is left as it is.</summary>
    protected int? StatusCode
    {
        get => Page.StatusCode;
        set => Page.StatusCode = value;
    }
}
