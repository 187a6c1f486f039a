using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Text.RegularExpressions;
using Tandem.CompilerServices;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Checks one model in the order of <see cref="Validator"/>, which itself needs reflection: members, then the whole.</summary>
internal sealed class ModelValidator(ModelBinder binder, object model, FieldNode node, IServiceProvider services, Locale locale)
{
    private readonly RuleMessages messages = new(binder.Type, locale.Texts);

    public void Run()
    {
        foreach (var member in binder.Members)
        {
            var field = node.Child(member.Name);
            if (field.Errors.Length == 0)
            {
                CheckMember(member, field);
            }
        }

        // A model's own rules may rely on its members being valid.
        var context = new ValidationContext(model, binder.Name, services, items: null);
        if (!HasErrors())
        {
            Record(binder.Rules.Select(rule => rule.GetValidationResult(model, context) is { } result ? new ValidationResult(messages.Of(rule, result, binder.Name), result.MemberNames) : null));
        }

        if (!HasErrors() && model is IValidatableObject validatable)
        {
            Record(validatable.Validate(context));
        }
    }

    private bool HasErrors() => node.Any(static field => field.Errors.Length > 0);

    private void CheckMember(ModelMember member, FieldNode field)
    {
        var value = member.Get(model);
        var context = new ValidationContext(model, member.LabelIn(locale.Texts), services, items: null) { MemberName = member.Name };
        foreach (var rule in member.Attributes.OfType<ValidationAttribute>().OrderBy(rule => rule is not RequiredAttribute))
        {
            if (Check(rule, value, context) is { } error)
            {
                field.AddError(error);
                break;
            }
        }

        if (value is not null)
        {
            member.Binder.Validate(value, field, services, locale);
        }
    }

    private string? Check(ValidationAttribute rule, object? value, ValidationContext context)
    {
        if (rule is CompareAttribute compare && binder.Find(compare.OtherProperty) is { } other)
        {
            return Equals(value, other.Get(model)) ? null : messages.Of(rule, context.DisplayName, other.LabelIn(locale.Texts));
        }

        var judged = (rule, value) switch
        {
            // Choosing nothing gives an empty list, never null.
            (RequiredAttribute, IEnumerable items and not string) when !items.Cast<object>().Any() => null,
            (RequiredAttribute { AllowEmptyStrings: false }, string text) when TypedText.IsInvisible(text) => null,

            // An optional field that is left empty breaks no rule about its form.
            (not RequiredAttribute, "") => null,

            // These would find the count of a set by reflection.
            (MinLengthAttribute or MaxLengthAttribute or LengthAttribute, IEnumerable items and not (string or ICollection)) => items.Cast<object>().ToArray(),
            _ => value,
        };

        try
        {
            return BreaksWholeRange(rule, judged) ? messages.Of(rule, context.DisplayName) : messages.Of(rule, rule.GetValidationResult(judged, context), context.DisplayName);
        }
        catch (Exception exception) when (exception is OverflowException or RegexMatchTimeoutException)
        {
            return messages.Of(rule, context.DisplayName);
        }
    }

    // [Range(0, 10)] rounds a fraction before it compares, and so would let -0.4 and 10.4 pass.
    private static bool BreaksWholeRange(ValidationAttribute rule, object? value) =>
        rule is RangeAttribute { Minimum: int least, Maximum: int most } && value is decimal or double or float
        && Convert.ToDouble(value, null) is var number && (number < least || number > most);

    private void Record(IEnumerable<ValidationResult?> results)
    {
        foreach (var result in results.OfType<ValidationResult>())
        {
            foreach (var name in result.MemberNames.DefaultIfEmpty(""))
            {
                new FormPlace(node, binder, "").Locate(name).AddError(result.ErrorMessage ?? locale.Texts["{0} is not valid.", binder.Name]);
            }
        }
    }
}
