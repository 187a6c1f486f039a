using Tandem.Events;
using Tandem.Templates;

namespace Tandem.Generators.Templates;

/// <summary>Knows Tandem's attributes. The client ignores any other, so a slip in one would go unnoticed.</summary>
internal static class AttributeNames
{
    private const string Prefix = "live-";
    private const string OnPrefix = "live-on-";
    private const string ValuePrefix = "live-value-";

    private static readonly HashSet<string> Bindings = Names(
        Prefix, "click capture-click click-away focus blur window-focus window-blur keydown keyup window-keydown window-keyup visible change submit auto-recover");

    private static readonly HashSet<string> Known =
    [
        .. Bindings,
        .. Names(Prefix, "confirm debounce disable-with ignore-typing key prevent throttle"),
        .. Names(Prefix, "feedback-for guard ignore-guard trigger-action drop preview upload"),
        .. Names(Prefix, "hide set-focus show toggle toggle-class"),
        .. Names(Prefix, "enter leave modal transition"),
        .. Names(Prefix, "hook navigate patch root setup update"),
    ];

    // Short names such as "close" or "drop" are left out, since a custom event may well differ from them by a letter.
    private static readonly HashSet<string> CommonEvents = Names(
        OnPrefix,
        "animationend auxclick beforeinput cancel change click contextmenu dblclick dragend dragenter dragleave dragover dragstart focusin focusout input invalid keydown keyup "
        + "mousedown mouseenter mouseleave mousemove mouseout mouseover mouseup paste pointercancel pointerdown pointerenter pointerleave pointermove pointerout pointerover "
        + "pointerup scroll scrollend select submit toggle touchend touchmove touchstart transitionend wheel");

    private static readonly HashSet<string> Modifiers = Names("", "alt ctrl meta mod shift");

    /// <summary>Whether the attribute's value names an event.</summary>
    public static bool IsBinding(string name) => Bindings.Contains(name.ToLowerInvariant()) || Continues(name.ToLowerInvariant(), OnPrefix);

    public static IEnumerable<(MarkupAttribute Attribute, string Message)> Check(List<MarkupToken> tokens) =>
        from attribute in tokens.SelectMany(token => token.Attributes)
        let message = attribute.Is("live-key") ? CheckKeys(attribute.Value) : CheckName(attribute.Name)
        where message is not null
        select (attribute, message);

    private static string? CheckName(string written)
    {
        var name = written.ToLowerInvariant();
        if (Known.Contains(name) || CommonEvents.Contains(name) || Continues(name, ValuePrefix))
        {
            return null;
        }

        if (Continues(name, OnPrefix))
        {
            var type = written.Substring(OnPrefix.Length);
            var dashed = string.Concat(type.Select((letter, index) => char.IsUpper(letter) && index > 0 ? $"-{letter}" : $"{letter}")).ToLowerInvariant();
            return dashed.Length > type.Length ? $"HTML drops the capitals of {written}. Write {OnPrefix}{dashed}, which hears '{type}' too."
                : OneSlipFrom(name, CommonEvents) is { } meant && !name.StartsWith(meant, StringComparison.Ordinal) ? $"Browsers raise no '{type}' event. Did you mean {meant}?"
                : null;
        }

        if (!name.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return OneSlipFrom(name, Known.Concat(CommonEvents)) is { } meant ? Unknown($"Did you mean {meant}?") : null;
        }

        var rest = name.Substring(Prefix.Length);
        var suggestion = new[] { OnPrefix + rest, OnPrefix + (rest.StartsWith("on", StringComparison.Ordinal) ? rest.Substring(2) : "") }.FirstOrDefault(CommonEvents.Contains)
            ?? (Spelling.Nearest(rest, Known.Select(known => known.Substring(Prefix.Length))) is { } nearest ? Prefix + nearest : null);
        return Unknown(suggestion is null
            ? $"Bind a DOM event with {OnPrefix}<event>, send a value with {ValuePrefix}<name>, and start your own attributes with data-."
            : $"Did you mean {suggestion}?");

        string Unknown(string advice) => $"Tandem has no attribute {written}. {advice}";
    }

    /// <summary>Each word is a key, after any modifiers that end in a plus. The key may be a plus itself.</summary>
    private static string? CheckKeys(string keys) =>
        (from word in keys.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
         where word.IndexOf(MarkupScanner.Hole) < 0
         from modifier in Enumerable.Reverse(word.Substring(0, word.Length - 1).Split('+')).Skip(1)
         where !Modifiers.Contains(modifier.ToLowerInvariant())
         select $"live-key knows no modifier '{modifier}'. Use Ctrl, Alt, Shift, Meta, or Mod for Command on Apple's devices and Ctrl elsewhere.").FirstOrDefault();

    private static string? OneSlipFrom(string name, IEnumerable<string> candidates) =>
        candidates.FirstOrDefault(candidate => Math.Abs(candidate.Length - name.Length) <= 1 && Spelling.Distance(name, candidate) == 1);

    private static bool Continues(string name, string prefix) => name.Length > prefix.Length && name.StartsWith(prefix, StringComparison.Ordinal);

    private static HashSet<string> Names(string prefix, string names) => [.. names.Split(' ').Select(name => prefix + name)];
}
