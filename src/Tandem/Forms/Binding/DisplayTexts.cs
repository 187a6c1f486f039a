using System.ComponentModel.DataAnnotations;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>What <c>[Display]</c> says about a member of a model or an enum, in the user's language.</summary>
internal readonly struct DisplayTexts(DisplayAttribute? display, Type? owner, Translator texts)
{
    public string? Hint => Translate(display?.GetDescription());

    public string? Prompt => Translate(display?.GetPrompt());

    public string Label(string fallback) => Translate(display?.GetName()) ?? texts.Find(fallback, owner) ?? fallback;

    // With a resource type, the attribute has translated it already.
    private string? Translate(string? text) => text is [_, ..] && display!.ResourceType is null ? texts.Find(text, owner) ?? text : text;
}
