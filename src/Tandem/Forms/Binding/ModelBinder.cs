using System.ComponentModel.DataAnnotations;
using Tandem.CompilerServices;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Converts a class, record or struct, member by member.</summary>
internal sealed class ModelBinder(string name, Type? type, ValidationAttribute[] rules, ModelMember[] members, Func<BoundValues, object> create) : FieldBinder
{
    public string Name => name;

    /// <summary>Null in code that 0.1.0 generated.</summary>
    public Type? Type => type;

    public IReadOnlyList<ValidationAttribute> Rules => rules;

    public IReadOnlyList<ModelMember> Members => members;

    internal override string Expected => $"an object that fits {name}";

    internal override bool IsSimple => false;

    internal override bool HasLockedMembers { get; } = members.Any(member => member.IsLocked || member.Binder.HasLockedMembers);

    public ModelMember? Find(string member) => Array.Find(members, candidate => FieldNames.Comparer.Equals(candidate.Name, member));

    /// <summary>The fields of a new model: empty, but for its defaults.</summary>
    public FieldNode Blank() => Write(Create(static _ => BoundValues.Absent), blank: true);

    internal override object Read(FieldNode node, string label, Reading reading) => Create(member => member.Read(node.Child(member.Name), member.LabelIn(reading.Texts), reading));

    internal override FieldNode Write(object value, bool blank)
    {
        var node = new FieldNode { Original = value };
        foreach (var member in members)
        {
            node.Put(member.Name, member.Write(member.Get(value), blank));
        }

        return node;
    }

    internal override FieldNode Merge(FieldNode? held, FieldNode? posted, Reading reading)
    {
        var merged = new FieldNode();
        posted = posted?.Loosely();
        foreach (var member in members)
        {
            var before = held?.Find(member.Name);
            merged.Put(member.Name, member.Binder.Merge(before, member.IsLocked ? before : posted?.Find(member.Name), reading));
        }

        return merged;
    }

    internal override FieldBinder? BinderOf(string child) => Find(child)?.Binder;

    internal override string NameOf(string name, string child) => name.Length == 0 ? child : $"{name}.{child}";

    internal override void Validate(object value, FieldNode node, IServiceProvider services, Locale locale) => new ModelValidator(this, value, node, services, locale).Run();

    private object Create(Func<ModelMember, object?> read)
    {
        var values = new BoundValues(members.Length);
        for (var i = 0; i < members.Length; i++)
        {
            values.Values[i] = read(members[i]);
        }

        return create(values);
    }
}
