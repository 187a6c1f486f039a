using Tandem.CompilerServices;
using Tandem.Forms;
using Tandem.Languages;

namespace Tandem;

/// <summary>
/// One field of a form. Its methods render it with label, hint, value, error and ARIA attributes; its properties serve
/// markup of your own.
/// </summary>
/// <remarks>
/// Attributes given to a method go on the control, and replace those of the same name: <c>Input(("class", "wide"), ("autofocus", true))</c>.
/// </remarks>
public sealed class FormField
{
    private readonly FormState form;
    private readonly FieldNode node;

    internal FormField(FormState form, ModelMember member, FieldNode node, string name, string? label)
    {
        (this.form, this.node) = (form, node);
        (Member, Name, Label) = (member, name, label ?? member.LabelIn(form.Locale.Texts));
    }

    /// <summary>For the <c>name</c> attribute, such as <c>Lines[0].Price</c>.</summary>
    public string Name { get; }

    /// <summary>For the <c>id</c> attribute, such as <c>order-lines-0-price</c>.</summary>
    public string Id => $"{form.Id}-{FieldNames.ToId(Name)}";

    /// <summary>The field's name for people.</summary>
    public string Label { get; }

    /// <summary>For the <c>value</c> attribute: the text as it was typed, readable or not. Always empty for a password. A value from the model is culture-invariant.</summary>
    public string Text => Member.IsSecret ? "" : Array.Find(node.Texts, text => text.Length > 0) ?? "";

    /// <summary>
    /// The <see cref="Text"/> as this user writes it: a number with their decimal mark, for a text input, and a
    /// <see cref="DateTimeOffset"/> as the time on their clock, for <c>datetime-local</c>.
    /// </summary>
    public string LocalText => (node.Shown = (Member.Binder as ScalarBinder)?.Localize(Text, node, Locale)) ?? Text;

    /// <summary>What is wrong with it, once the user has touched it or submitted the form; otherwise null.</summary>
    public string? Error => form.VisibleErrors(node).FirstOrDefault();

    /// <summary>Whether the user has changed or left it.</summary>
    public bool IsTouched => node.IsTouched;

    /// <summary>Whether the form waits for the answer of its <see cref="Form{T}.AddRule"/>.</summary>
    public bool IsChecking => form.IsChecking(Name);

    internal ModelMember Member { get; }

    internal Locale Locale => form.Locale;

    /// <summary>Whether it has an error after a submit, on a page that may have no script to move the focus.</summary>
    internal bool AsksForFocus => form.IsAnsweringPost && Error is not null;

    /// <summary>The binder of its value, or of each of its values.</summary>
    internal ScalarBinder Scalar => Member.Binder as ScalarBinder ?? (Member.Binder as ListBinder)?.Item
        ?? throw new InvalidOperationException($"{Name} is a group of fields, so no one control can show it. Use Field on its members, Rows for a list, or Entry for a dictionary.");

    /// <summary>For <c>checked</c> and <c>selected</c>: whether this is its value, or one of its values.</summary>
    public bool Has(object value)
    {
        var reading = new Reading(ReadMode.Quiet, Locale);
        var wanted = value is string text ? Scalar.ReadOne(text, node, Label, reading) : value;
        return !Member.IsSecret && wanted != BoundValues.Absent && node.Texts.Any(text =>
            Equals(Scalar.ReadOne(text, node, Label, reading), wanted) || text == Scalar.Format(value));
    }

    /// <summary>The control that suits the member: a text, date or other input, a checkbox, a select for an enum, or a textarea for multiline text.</summary>
    public Html Input(params ReadOnlySpan<(string Name, object? Value)> attributes) => new FieldMarkup(this, attributes).Input();

    /// <summary>A select, with several choices for a list.</summary>
    /// <param name="options">The values to choose from.</param>
    /// <param name="attributes">For the select.</param>
    public Html Select<TValue>(IEnumerable<(TValue Value, string Label)> options, params ReadOnlySpan<(string Name, object? Value)> attributes)
        where TValue : notnull => new FieldMarkup(this, attributes).Select(Offer(options));

    /// <summary>Radio buttons, or checkboxes for a list, in a fieldset.</summary>
    /// <param name="options">The values to choose from.</param>
    /// <param name="attributes">For each button.</param>
    public Html Choices<TValue>(IEnumerable<(TValue Value, string Label)> options, params ReadOnlySpan<(string Name, object? Value)> attributes)
        where TValue : notnull => new FieldMarkup(this, attributes).Choices(Offer(options));

    /// <summary>Radio buttons for an enum or a <see langword="bool"/>, or checkboxes for several enum values, in a fieldset.</summary>
    public Html Choices(params ReadOnlySpan<(string Name, object? Value)> attributes) => new FieldMarkup(this, attributes).Choices(
        Scalar.Options(Locale.Texts) ?? throw new InvalidOperationException($"{Name} is no enum, so pass Choices the values to choose from."));

    /// <summary>The <see cref="Text"/>.</summary>
    public override string ToString() => Text;

    /// <summary>Notes whether the control that is being rendered sends invariant text, whatever the user sees.</summary>
    internal void NoteControl(bool sendsInvariant) => node.SendsInvariant = sendsInvariant;

    private IEnumerable<(string, string)> Offer<TValue>(IEnumerable<(TValue Value, string Label)> options)
        where TValue : notnull => options.Select(option => (Scalar.Format(option.Value), option.Label));
}
