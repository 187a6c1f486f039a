using Microsoft.CodeAnalysis;

namespace Tandem.Generators.Forms;

/// <summary>Writes the binder of one model: its members, their rules, and how it is made.</summary>
internal static class ModelWriter
{
    /// <summary>Null if no member binds.</summary>
    public static string? Write(ModelShape model, BinderWriter binders)
    {
        List<(MemberShape Member, string Binder)> bound = [];
        foreach (var member in model.Members)
        {
            if (binders.ForMember(member.Type) is { } binder)
            {
                bound.Add((member, binder));
            }
            else if (!binders.IsOpen(member.Type) && !member.IsLocked)
            {
                binders.Skipped.Add(member.Symbol);
            }
        }

        if (bound.Count == 0)
        {
            return null;
        }

        var members = bound.Select(found => $"\n    {Describe(model, found.Member, found.Binder, binders)},");
        var rules = Attributes(model.Type.SelfAndBases().SelectMany(type => type.GetAttributes()), binders);
        return $"{BinderWriter.Factory}Model({model.Type.Name.Quoted()}, typeof({model.Type.WithNullableAnnotation(NullableAnnotation.NotAnnotated).Code()}), {rules}, [{string.Concat(members)}],\n    {Create(model, [.. bound.Select(found => found.Member)])})";
    }

    private static string Describe(ModelShape model, MemberShape member, string binder, BinderWriter binders)
    {
        (string Name, bool Holds)[] traits =
        [
            ("IsNullable", member.Type.IsNullable()),
            ("HasDefault", member.HasDefault),
            ("IsDemanded", member.IsRequired || member.Parameter is not null),
            ("IsLocked", member.IsLocked),
        ];
        var set = string.Join(", ", traits.Where(trait => trait.Holds).Select(trait => $"{trait.Name} = true"));
        var name = member.Symbol.Name;
        return $"new({name.Quoted()}, {binder}, static model => (({model.Type.Code()})model).@{name}, {Attributes(member.Attributes, binders)}) {{ {set} }}";
    }

    private static string Attributes(IEnumerable<AttributeData> attributes, BinderWriter binders)
    {
        var used = attributes.Where(attribute => attribute.AttributeConstructor is { } constructor && binders.CanReach(constructor)
            && (attribute.AttributeClass.Inherits("System.ComponentModel.DataAnnotations.ValidationAttribute")
                || attribute.AttributeClass.Is(ModelShape.Display) || attribute.AttributeClass.Inherits("System.ComponentModel.DisplayNameAttribute")));
        return $"[{string.Join(", ", used.Select(BinderWriter.NewAttribute))}]";
    }

    /// <summary>
    /// An init-only member can't be set on a condition. So a first instance supplies the defaults for the members of the
    /// second that the client left out.
    /// </summary>
    private static string Create(ModelShape model, List<MemberShape> bound)
    {
        var arguments = model.Constructor.Parameters.Select(parameter =>
            Value(model.Members.First(member => SymbolEqualityComparer.Default.Equals(member.Parameter, parameter)), parameter.DefaultCode()));
        var create = $"new {model.Type.Code()}({string.Join(", ", arguments)})";
        var required = model.Members.Where(member => member.IsRequired).Select(member => Assign(member, "default")).ToList();
        var optional = bound.Where(member => member is { Parameter: null, IsRequired: false, IsSettable: true })
            .Select(member => Assign(member, $"seed.@{member.Symbol.Name}")).ToList();
        var seed = optional.Count == 0 ? "" : $"var seed = {create} {{ {string.Join(", ", required)} }}; ";
        var refills = bound.Where(member => member.IsRefilled)
            .Select(member => $"{PartialClass.Runtime}BoundValues.Refill(model.@{member.Symbol.Name}, {Value(member, "null")}); ");
        return $"static values => {{ {seed}var model = {create} {{ {string.Join(", ", required.Concat(optional))} }}; {string.Concat(refills)}return model; }}";

        string Assign(MemberShape member, string fallback) => $"@{member.Symbol.Name} = {Value(member, fallback)}";

        string Value(MemberShape member, string fallback) => bound.IndexOf(member) is >= 0 and var index
            ? $"values.Get<{member.Type.Code()}>({index}, {fallback})"
            : $"({member.Type.Code()})({fallback})";
    }
}
