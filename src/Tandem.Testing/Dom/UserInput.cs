using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace Tandem.Testing.Dom;

/// <summary>What the user has entered. It outlasts renders, until the server renders another value for that field.</summary>
internal sealed class UserInput
{
    private const string Fields = "input, select, textarea";

    private readonly Dictionary<string, (string[] Entered, string[] Rendered)> edits = [];

    public static IEnumerable<IElement> FieldsOf(IHtmlFormElement form) => form.Owner!.QuerySelectorAll(Fields).Where(field => FormOf(field) == form);

    public static IHtmlFormElement? FormOf(IElement element) =>
        (element.GetAttribute("form") is { } id ? element.Owner!.GetElementById(id) : element.Closest("form")) as IHtmlFormElement;

    /// <summary>What a field adds to its form's submit.</summary>
    public static string[] ValuesOf(IElement field) => field switch
    {
        IHtmlInputElement { Type: "checkbox" or "radio" } box => box.IsChecked ? [box.GetAttribute("value") ?? "on"] : [],
        IHtmlInputElement { Type: "file" or "submit" or "button" or "reset" or "image" } => [],
        IHtmlInputElement input => [input.Value],
        IHtmlTextAreaElement text => [text.Value.ReplaceLineEndings("\r\n")],
        IHtmlSelectElement select => [.. select.Options.Where(option => option.IsSelected).Select(option => option.Value) is var chosen && (chosen.Any() || select.IsMultiple)
            ? chosen
            : select.Options.Take(1).Select(option => option.Value)],
        _ => [],
    };

    public void Enter(IElement field, string[] values)
    {
        var key = KeysOf(field.Owner!).First(entry => entry.Field == field).Key;
        edits[key] = (values, edits.TryGetValue(key, out var edit) ? edit.Rendered : ValuesOf(field));
        Show(field, values);
    }

    public string[] TouchedIn(IHtmlFormElement form) =>
        [.. KeysOf(form.Owner!).Where(entry => edits.ContainsKey(entry.Key) && FormOf(entry.Field) == form).Select(entry => entry.Field.GetAttribute("name") ?? "")];

    /// <summary>The fields of a form that the server renders a value for, or all of them.</summary>
    public static string[] FieldsToRelease(IHtmlFormElement form, bool all) =>
        [.. KeysOf(form.Owner!).Where(entry => FormOf(entry.Field) == form && (all || entry.Field is not IHtmlInputElement || entry.Field.HasAttribute("value"))).Select(entry => entry.Key)];

    public static string[] KeysOf(IDocument document, Func<IElement, bool> isWanted) => [.. KeysOf(document).Where(entry => isWanted(entry.Field)).Select(entry => entry.Key)];

    /// <summary>Puts the input into a document that has just been rendered, apart from that of the released fields.</summary>
    public void Restore(IDocument document, string[] released)
    {
        var fields = KeysOf(document).ToDictionary();
        foreach (var (key, (entered, rendered)) in edits.ToList())
        {
            if (!released.Contains(key) && fields.TryGetValue(key, out var field) && ValuesOf(field).SequenceEqual(rendered))
            {
                Show(field, entered);
            }
            else
            {
                edits.Remove(key);
            }
        }
    }

    private static IEnumerable<(string Key, IElement Field)> KeysOf(IDocument document) => document.QuerySelectorAll(Fields)
        .GroupBy(field => $"{field.Closest("[id]")?.Id} {field.GetAttribute("name")} {field.GetAttribute("type")} {FormOf(field)?.Id}")
        .SelectMany(group => group.Select((field, index) => ($"{group.Key} {index}", field)));

    private static void Show(IElement field, string[] values)
    {
        switch (field)
        {
            case IHtmlInputElement { Type: "checkbox" or "radio" } box:
                box.IsChecked = values.Length > 0;
                break;
            case IHtmlInputElement input:
                input.Value = values[0];
                break;
            case IHtmlTextAreaElement text:
                text.Value = values[0];
                break;
            case IHtmlSelectElement select:
                select.Options.ToList().ForEach(option => option.IsSelected = values.Contains(option.Value));
                break;
        }
    }
}
