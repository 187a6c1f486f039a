using System.ComponentModel.DataAnnotations;
using System.Runtime.CompilerServices;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Puts the message of a broken rule into the user's language, with the keys and placeholders that MVC uses.</summary>
internal readonly struct RuleMessages(Type? model, Translator texts)
{
    /// <summary>The attribute has this default apart from its template.</summary>
    private const string LengthBetween = "The field {0} must be a string with a minimum length of {2} and a maximum length of {1}.";

    /// <param name="rule">What was broken.</param>
    /// <param name="label">The field's name for people.</param>
    /// <param name="other">For <c>[Compare]</c>, that of the other field.</param>
    public string Of(ValidationAttribute rule, string label, string? other = null)
    {
        var template = rule is StringLengthAttribute { MinimumLength: > 0, ErrorMessage: null, ErrorMessageResourceType: null } ? LengthBetween : TemplateOf(rule);
        var translation = rule.ErrorMessageResourceType is null ? texts.Find(template, model) : null;
        return translation is null && other is null ? rule.FormatErrorMessage(label) : texts.Format(template, translation ?? template, ValuesOf(rule, label, other));
    }

    /// <summary>The message of a rule's result. One that the rule has worded itself stays as it is.</summary>
    public string? Of(ValidationAttribute rule, ValidationResult? result, string label) =>
        result?.ErrorMessage is { } message && rule.ErrorMessageResourceType is null && texts.IsTranslating && message == rule.FormatErrorMessage(label) && FormatsPlainly(rule)
            ? Of(rule, label)
            : result?.ErrorMessage;

    /// <summary>An app's own rule may fill in values that only it knows.</summary>
    private static bool FormatsPlainly(ValidationAttribute rule) => ValuesOf(rule, "", null).Length > 1 || !TemplateOf(rule).Contains("{1", StringComparison.Ordinal);

    private static object?[] ValuesOf(ValidationAttribute rule, string label, string? other) => rule switch
    {
        RangeAttribute range => [label, range.Minimum, range.Maximum],
        StringLengthAttribute length => [label, length.MaximumLength, length.MinimumLength],
        LengthAttribute length => [label, length.MinimumLength, length.MaximumLength],
        MinLengthAttribute length => [label, length.Length],
        MaxLengthAttribute length => [label, length.Length],
        RegularExpressionAttribute expression => [label, expression.Pattern],
        FileExtensionsAttribute files => [label, string.Join(", ", files.Extensions.Split(',').Select(extension => "." + extension.Trim(' ', '.')))],
        CompareAttribute compare => [label, other ?? compare.OtherProperty],
        _ => [label],
    };

    /// <summary>The rule's <c>ErrorMessage</c> or else its default, which only a protected property tells.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_ErrorMessageString")]
    private static extern string TemplateOf(ValidationAttribute rule);
}
