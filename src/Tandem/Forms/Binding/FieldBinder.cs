using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Numerics;
using Tandem.Forms;
using Tandem.Languages;

namespace Tandem.CompilerServices;

/// <summary>Converts one type to and from the text of fields. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class FieldBinder
{
    private protected FieldBinder()
    {
    }

    /// <summary>Completes "It must be …".</summary>
    internal abstract string Expected { get; }

    /// <summary>Whether the values of one field make up the whole value.</summary>
    internal virtual bool IsSimple => true;

    /// <summary>Whether a browser says "none" by sending nothing, as for a checkbox or a multi-select.</summary>
    internal virtual bool AbsentMeansNone => false;

    /// <summary>Whether some member, at any depth, is closed to clients.</summary>
    internal virtual bool HasLockedMembers => false;

    /// <summary>A string, a bool, a date, a time, or any other type that parses itself.</summary>
    public static FieldBinder Parsable<T>()
        where T : IParsable<T> =>
        typeof(T) == typeof(string) ? new TextBinder()
        : typeof(T) == typeof(bool) ? new BooleanBinder()
        : typeof(T) == typeof(DateTimeOffset) ? new InstantBinder()
        : TimeBinder.For(typeof(T)) ?? (FieldBinder)new ParsableBinder<T>();

    /// <summary>A number.</summary>
    public static FieldBinder Number<T>()
        where T : INumberBase<T> => new NumberBinder<T>();

    /// <summary>An absolute URL.</summary>
    public static FieldBinder Url() => new UrlBinder();

    /// <summary>An enum with these members.</summary>
    public static FieldBinder Enum<T>(bool flags, (T Value, string Name, DisplayAttribute? Display)[] members)
        where T : struct, Enum => new EnumBinder<T>(flags, members);

    /// <summary>A collection.</summary>
    public static FieldBinder List<T>(FieldBinder item, Func<IEnumerable<T>, object> collect) => item is ModelBinder row
        ? new RowsBinder(row, items => collect(items.Cast<T>()))
        : new ListBinder((ScalarBinder)item, items => collect(items.Cast<T>()));

    /// <summary>A dictionary.</summary>
    public static FieldBinder Dictionary<TKey, TValue>(FieldBinder key, FieldBinder value, bool nullable, Func<Dictionary<TKey, TValue>, object> collect)
        where TKey : notnull => new DictionaryBinder(
            (ScalarBinder)key,
            new("value", value, static entry => entry, []) { IsNullable = nullable, IsDemanded = true },
            static entries => ((IEnumerable<KeyValuePair<TKey, TValue>>)entries).Select(entry => ((object)entry.Key, (object?)entry.Value)),
            entries => collect(entries.ToDictionary(entry => (TKey)entry.Key, entry => (TValue)entry.Value!)));

    /// <summary>A class, record or struct, in code that 0.1.0 generated.</summary>
    public static FieldBinder Model(string name, Attribute[] attributes, ModelMember[] members, Func<BoundValues, object> create) => Model(name, null, attributes, members, create);

    /// <summary>A class, record or struct.</summary>
    public static FieldBinder Model(string name, Type? type, Attribute[] attributes, ModelMember[] members, Func<BoundValues, object> create)
    {
        Array.ForEach(members, member => member.Owner = type);
        return new ModelBinder(name, type, [.. attributes.OfType<ValidationAttribute>()], members, create);
    }

    /// <summary>
    /// Gives null for a field that was left empty, and <see cref="BoundValues.Absent"/> for one that was not sent or can't be
    /// read. The latter also leaves an error on its node.
    /// </summary>
    internal abstract object? Read(FieldNode node, string label, Reading reading);

    /// <summary>Gives a value's fields.</summary>
    /// <param name="value">What to show.</param>
    /// <param name="blank">Whether it is a new model, whose unset numbers and dates should show as empty fields.</param>
    internal abstract FieldNode Write(object value, bool blank);

    /// <summary>Gives a new tree, without errors: what the form held, overlaid with those posted fields that the type knows.</summary>
    internal abstract FieldNode Merge(FieldNode? held, FieldNode? posted, Reading reading);

    /// <summary>The binder of a child node. Null for one that a deploy has taken from the model.</summary>
    internal virtual FieldBinder? BinderOf(string child) => null;

    /// <summary>The name of a child node's field, given this one's.</summary>
    internal virtual string NameOf(string name, string child) => $"{name}[{child}]";

    /// <summary>Checks the rules of the models within a value.</summary>
    internal virtual void Validate(object value, FieldNode node, IServiceProvider services, Locale locale)
    {
    }
}
