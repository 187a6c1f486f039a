namespace Tandem;

/// <summary>One run of app code, as an <see cref="ILiveFilter"/> sees it.</summary>
public sealed class LiveStep
{
    internal LiveStep(LiveStepKind kind, Type target, string? eventName, LiveParams parameters, IServiceProvider services) =>
        (Kind, Target, EventName, Params, Services) = (kind, target, eventName, parameters, services);

    /// <summary>Why it runs.</summary>
    public LiveStepKind Kind { get; }

    /// <summary>The class of the view, component, channel, calls or shared object.</summary>
    public Type Target { get; }

    /// <summary>The name of the event that a handler is to run for. It is <see langword="null"/> for any other step.</summary>
    public string? EventName { get; }

    /// <summary>The page's route and query values, or what the parts of a mapped pattern stand for.</summary>
    public LiveParams Params { get; }

    /// <summary>For an event, the scope that supplies its handler's parameters. Otherwise the one that supplies the constructor's.</summary>
    public IServiceProvider Services { get; }

    /// <summary>Whom it runs for.</summary>
    public LiveContext Context => Services.GetRequiredService<LiveContext>();
}

/// <summary>The occasions on which an <see cref="ILiveFilter"/> runs, each with what a refusal does.</summary>
public enum LiveStepKind
{
    /// <summary>
    /// A view or component is constructed and mounted, or a client joins a channel or shared object. A refused view answers 403,
    /// a refused component is left out, and a refused join fails with <c>unauthorized</c>.
    /// </summary>
    Mount,

    /// <summary>The URL changes while the view stays. If that is refused, the browser loads the URL as a new document.</summary>
    Navigation,

    /// <summary>An event's handler runs, or a browser changes a shared object. A refused event fails with <c>unauthorized</c>.</summary>
    Event,

    /// <summary>A timer, a subscription or the like calls the app back, or a page has connected. A refused callback is skipped.</summary>
    Callback,

    /// <summary>The user's claims have changed. No app code runs; a refusal ends the page, the membership or the stay with a shared object.</summary>
    Revalidation,

    /// <summary>App code outside any step has thrown, such as <c>Render</c>. Calling <c>next</c> throws that again, for the filter to report.</summary>
    Failure,
}
