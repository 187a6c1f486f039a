using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Tandem.Forms;
using Tandem.Languages;

namespace Tandem.CompilerServices;

/// <summary>A property or field of a model. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ModelMember(string name, FieldBinder binder, Func<object, object?> get, Attribute[] attributes)
{
    private static readonly RequiredAttribute DefaultRequired = new();

    private readonly string defaultLabel = FieldNames.Humanize(name);

    /// <summary>Whether its type allows null.</summary>
    public bool IsNullable { get; init; }

    /// <summary>Whether it has an initializer, or is a parameter with a default.</summary>
    public bool HasDefault { get; init; }

    /// <summary>Whether the model can't be made without it.</summary>
    public bool IsDemanded { get; init; }

    /// <summary>Whether a client may not set it.</summary>
    public bool IsLocked { get; init; }

    internal string Name => name;

    internal FieldBinder Binder => binder;

    internal Attribute[] Attributes => attributes;

    /// <summary>The model that it is a member of, whose resource has its texts.</summary>
    internal Type? Owner { get; set; }

    /// <summary>Whether it is never sent back to the browser.</summary>
    internal bool IsSecret => binder is TextBinder && (Attribute<DataTypeAttribute>() is { } kind
        ? kind.DataType == DataType.Password
        : NamesPassword(name) || NamesPassword(Attribute<CompareAttribute>()?.OtherProperty));

    /// <summary>Whether leaving it empty is an error.</summary>
    internal bool IsRequired => IsCheckable ? IsNullable && HasRequiredRule : HasRequiredRule || (!IsNullable && binder is ScalarBinder and not TextBinder);

    private bool IsCheckable => binder is ScalarBinder { AbsentMeansNone: true };

    private bool HasRequiredRule => Attribute<RequiredAttribute>() is not null;

    internal object? Get(object model) => get(model);

    internal DisplayTexts DisplayIn(Translator texts) => new(Attribute<DisplayAttribute>(), Owner, texts);

    internal string LabelIn(Translator texts) => DisplayIn(texts).Label(Attribute<DisplayNameAttribute>()?.DisplayName ?? defaultLabel);

    internal T? Attribute<T>()
        where T : Attribute => attributes.OfType<T>().FirstOrDefault();

    internal object? Read(FieldNode node, string label, Reading reading)
    {
        if (IsLocked && node.IsAbsent)
        {
            return BoundValues.Absent;
        }

        if (binder is ModelBinder && IsNullable && node.IsBlank)
        {
            return null;
        }

        var value = binder.Read(node, label, reading);
        if (value is string address && reading.Mode != ReadMode.Exact && Attribute<DataTypeAttribute>()?.DataType is DataType.EmailAddress or DataType.Url or DataType.PhoneNumber)
        {
            // A phone's keyboard adds a space after a suggestion.
            value = TypedText.Trim(address) is [_, ..] trimmed ? trimmed : null;
        }

        if (binder is not ScalarBinder scalar || (value is not null && !node.IsAbsent))
        {
            return value;
        }

        // What is left is a field that is empty, or that was not sent.
        if (node.IsAbsent && HasDefault && !IsCheckable)
        {
            return BoundValues.Absent;
        }

        if (IsNullable)
        {
            return null;
        }

        if (IsCheckable || scalar is TextBinder)
        {
            return scalar is TextBinder ? "" : scalar.Zero;
        }

        // Radio buttons send nothing until one is picked, which must not pick an enum's first member.
        if (reading.Mode != ReadMode.Quiet && (!node.IsAbsent || IsDemanded || HasRequiredRule || scalar.Options(reading.Texts) is not null))
        {
            node.AddError(new RuleMessages(Owner, reading.Texts).Of(Attribute<RequiredAttribute>() ?? DefaultRequired, label));
        }

        return BoundValues.Absent;
    }

    internal FieldNode Write(object? value, bool blank) => value switch
    {
        null when blank && !IsNullable && binder is ModelBinder nested => nested.Blank(),

        // Empty text says that the value is null. No text would stand for the member's default.
        null => new() { Texts = !blank && HasDefault && binder is ScalarBinder ? [""] : [] },
        _ when blank && !HasDefault && binder is ScalarBinder scalar && value.Equals(scalar.Zero) => new(),
        _ => binder.Write(value, blank),
    };

    private static bool NamesPassword(string? member) => member?.Contains("password", StringComparison.OrdinalIgnoreCase) == true;
}
