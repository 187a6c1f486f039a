using System.ComponentModel.DataAnnotations;

namespace Tandem.Forms;

/// <summary>Renders one field with its label, hint and error.</summary>
/// <remarks>
/// A rule shows as <c>aria-required</c> and never as <c>required</c> or <c>min</c>, and a number or an address is a text input. Otherwise the
/// browser would hold back a submit with messages of its own, or send unreadable text as empty.
/// </remarks>
internal sealed class FieldMarkup
{
    private readonly FormField source;
    private readonly ControlTag control;
    private readonly DisplayTexts display;
    private readonly string id;
    private readonly string? hint;
    private readonly string? error;

    public FieldMarkup(FormField source, ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        this.source = source;
        control = new ControlTag(attributes).Suggest("id", source.Id).Suggest("name", source.Name);
        id = $"{control["id"]}";
        display = source.Member.DisplayIn(source.Locale.Texts);
        hint = source.Member.Binder is InstantBinder && source.Locale.Zone is null ? $"{display.Hint} {source.Locale.Texts["The time is in UTC."]}".TrimStart() : display.Hint;
        error = source.Error;
        string?[] descriptions = [control["aria-describedby"] as string, hint is null ? null : $"{id}-hint", error is null ? null : $"{id}-error"];
        control
            .Set("aria-describedby", string.Join(' ', descriptions.OfType<string>()) is [_, ..] ids ? ids : null)
            .Suggest("aria-invalid", error is null ? null : "true");
        if (source.AsksForFocus)
        {
            control.Suggest("autofocus", true);
        }
    }

    private bool TakesMany => source.Member.Binder is ListBinder or ScalarBinder { AbsentMeansNone: true } and not BooleanBinder;

    private DataType? Kind => source.Member.Attribute<DataTypeAttribute>()?.DataType;

    private Html Hint => Html.If(hint is not null, $"""<p class="live-field-hint" id="{id}-hint">{hint}</p>""");

    // A live region that is there from the start is announced when its text arrives.
    private Html Error => $"""<p class="live-field-error" id="{id}-error" aria-live="polite">{error}</p>""";

    public Html Input()
    {
        var scalar = source.Scalar;
        var asked = control["type"] as string;
        if (asked is null && scalar.Options(source.Locale.Texts) is { } options && (scalar is not BooleanBinder || source.Member.IsNullable))
        {
            return TakesMany ? Choices(options) : Select(options);
        }

        if (TakesMany)
        {
            throw new InvalidOperationException($"{source.Name} holds several values, so one input can't show it. Use Select or Choices.");
        }

        if (asked is null && (Kind == DataType.MultilineText || control["rows"] is not null))
        {
            return Labelled(Described().TextArea(source.Text));
        }

        var type = asked ?? InputType();
        control.Set("type", type);
        if (type == "checkbox")
        {
            var box = control.Suggest("value", "true").Suggest("checked", source.Has(true)).Input();
            return $"""<div class="live-field"><label>{box} {source.Label}</label>{Hint}{Error}</div>""";
        }

        var isInvariant = type is "number" or "range" or "hidden";
        source.NoteControl(isInvariant);
        var text = isInvariant ? source.Text : source.LocalText;
        control.Suggest("value", type == "password" ? null : scalar is TimeBinder or InstantBinder ? TimeBinder.ForInput(text, type) : text);
        if (type == "hidden")
        {
            return control.Input();
        }

        var mode = InputMode();
        var input = Described().Suggest("inputmode", mode).Suggest("autocapitalize", mode is null ? null : "none").Input();
        return Labelled(scalar is InstantBinder ? WithZone(input) : input);
    }

    public Html Select(IEnumerable<(string Value, string Label)> options)
    {
        source.NoteControl(sendsInvariant: true);
        var choices = options.DistinctBy(option => option.Value).Select(option => (option.Value, option.Label, IsPicked: source.Has(option.Value))).ToList();

        // Without an empty option, the browser would pick the first for the user.
        if (!TakesMany && (source.Member.IsNullable || !choices.Exists(choice => choice.IsPicked)) && !choices.Exists(choice => choice.Value.Length == 0))
        {
            choices.Insert(0, ("", display.Prompt ?? "", !choices.Exists(choice => choice.IsPicked)));
        }

        var rows = Html.Each(choices, choice => choice.Value, choice => $"""<option value="{choice.Value}" selected="{choice.IsPicked}">{choice.Label}</option>""");
        return Labelled(Required().Suggest("multiple", TakesMany).Select(rows));
    }

    public Html Choices(IEnumerable<(string Value, string Label)> options)
    {
        source.NoteControl(sendsInvariant: true);
        control.Set("id", null).Suggest("type", TakesMany ? "checkbox" : "radio");
        var rows = Html.Each(options.DistinctBy(option => option.Value), option => option.Value, option =>
            $"<label>{control.Copy().Set("value", option.Value).Set("checked", source.Has(option.Value)).Input()} {option.Label}</label>");
        return $"""<fieldset class="live-field" id="{id}"><legend>{source.Label}</legend>{Hint}{rows}{Error}</fieldset>""";
    }

    private Html Labelled(Html element) => $"""<div class="live-field"><label for="{id}">{source.Label}</label>{Hint}{element}{Error}</div>""";

    // An event may be raised before the page has connected, and so before it shows the time in the browser's zone.
    private Html WithZone(Html input) =>
        $"""{input}<input type="hidden" name="{control["name"]}[{FieldNode.ZoneName}]" value="{source.Locale.Zone?.Id ?? "UTC"}" form="{control["form"]}">""";

    private ControlTag Required() => control.Suggest("aria-required", source.Member.IsRequired ? "true" : null);

    private ControlTag Described() => Required().Suggest("placeholder", display.Prompt);

    private string InputType() => Kind switch
    {
        _ when source.Member.IsSecret => "password",
        DataType.PhoneNumber => "tel",
        DataType.Date => "date",
        DataType.Time when source.Scalar.Zero is not (DateTime or DateTimeOffset) => "time",
        _ => source.Scalar.InputType,
    };

    private string? InputMode() => Kind switch
    {
        DataType.EmailAddress => "email",
        _ when Kind == DataType.Url || source.Scalar is UrlBinder => "url",

        // A phone's number pad may have no minus sign.
        _ => source.Member.Attribute<RangeAttribute>() is { Minimum: >= 0 or >= 0d } ? source.Scalar.Keypad : null,
    };
}
