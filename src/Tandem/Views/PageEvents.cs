using System.Text.Json;
using Tandem.Connections;
using Tandem.Events;

namespace Tandem.Views;

/// <summary>Finds whom on a page an event is for, and runs it.</summary>
internal static class PageEvents
{
    public const string Resync = "$resync";

    public static ValueTask<EventOutcome> RunAsync(Page page, IncomingEvent incoming)
    {
        if (page.Services.Extension.Intercept(page, incoming) is { } outcome)
        {
            return new(outcome);
        }

        if (incoming.Name.StartsWith('$'))
        {
            return new(new EventOutcome(RunBuiltIn(page, incoming)));
        }

        if (page.Find(incoming.Target) is not { IsGone: false } target)
        {
            return new(new EventOutcome(new(Failure.Gone, "The view or component that this event came from is no longer on the page.")));
        }

        if (target.IsWithheld)
        {
            return new(new EventOutcome(target.Rendering.Fault is null ? WithheldComponent.Refusal : WithheldComponent.Broken));
        }

        for (var mount = target; mount is not null; mount = Above(mount))
        {
            if (EventDispatcher.Find(mount.Instance, incoming.Name) is { } handler)
            {
                mount.Rendering.Invalidate();
                return page.Services.Events.DispatchAsync(mount.Instance, incoming, page.Join.Ended, found: handler, owner: page);
            }
        }

        return new(new EventOutcome(EventDispatcher.Unknown(Chain(target), incoming.Name)));
    }

    public static string? TextOf(JsonElement payload, string name) =>
        Property(payload, name) is { ValueKind: JsonValueKind.String } value ? value.GetString() : null;

    public static JsonElement Property(JsonElement payload, string name) =>
        payload.ValueKind == JsonValueKind.Object && payload.TryGetProperty(name, out var value) ? value : default;

    /// <summary>Layouts have no handlers, so above a component in one stands the view.</summary>
    private static Mount? Above(Mount mount) =>
        mount.Instance is LiveView ? null : mount.Parent!.Instance is LayoutFrame ? mount.Page.View : mount.Parent;

    private static IEnumerable<object> Chain(Mount target)
    {
        for (var mount = target; mount is not null; mount = Above(mount))
        {
            yield return mount.Instance;
        }
    }

    private static Failure? RunBuiltIn(Page page, IncomingEvent incoming)
    {
        switch (incoming.Name)
        {
            case Resync:
                return null;
            case "$retry":
                page.Invalidate();
                return null;
            case "$dismiss":
                page.Flash.Dismiss(TextOf(incoming.Payload, "kind"));
                return null;
            case "$go" when TextOf(incoming.Payload, "url") is { } url && PageUrl.IsRooted(url):
                var navigates = Property(incoming.Payload, "navigate").ValueKind == JsonValueKind.True;
                page.Request(new(navigates ? NavigationKind.Navigate : NavigationKind.Patch, url, Replace: false));
                return null;
            case "$go":
                return new(Failure.Invalid, "A live link must lead to a path on this site.");
            default:
                return new(Failure.UnknownEvent, "Event names that start with $ belong to Tandem, which has no such event.");
        }
    }
}
