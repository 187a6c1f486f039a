using Microsoft.CodeAnalysis;

namespace Tandem.Generators.Forms;

/// <summary>Writes the expressions that build binders, for code within one class.</summary>
internal sealed class BinderWriter(Compilation compilation, INamedTypeSymbol within)
{
    public const string Factory = PartialClass.Runtime + "FieldBinder.";

    // A generic model can nest new types without end.
    private const int DeepestModel = 16;

    private readonly Dictionary<ITypeSymbol, string?> models = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ITypeSymbol> open = new(SymbolEqualityComparer.Default);

    /// <summary>The statements that must stand before the expressions.</summary>
    public List<string> Declarations { get; } = [];

    /// <summary>The settable members of models that were left out, since their types don't bind.</summary>
    public List<ISymbol> Skipped { get; } = [];

    /// <summary>Null for a type that can't be read from text.</summary>
    public string? For(ITypeSymbol type)
    {
        type = type.WithoutNullable();
        return ForScalar(type) ?? (ItemOf(type) is { } item ? ForList(type, item) : ForModel(type));
    }

    /// <summary>A dictionary binds as a member only. As a parameter it takes the whole payload, as JSON.</summary>
    public string? ForMember(ITypeSymbol type) => EntryOf(type) is var (key, value) ? ForDictionary(type, key, value) : For(type);

    /// <summary>The variable that holds a model's binder. A model within itself has none, so binders never form a cycle.</summary>
    public string? ForModel(ITypeSymbol type)
    {
        if (models.TryGetValue(type, out var known) || open.Count >= DeepestModel || !open.Add(type))
        {
            return known;
        }

        var code = ModelShape.Of(type, this) is { } shape ? ModelWriter.Write(shape, this) : null;
        open.Remove(type);
        if (code is not null)
        {
            known = $"model{Declarations.Count}";
            Declarations.Add($"var {known} = {code};");
        }

        return models[type] = known;
    }

    public bool CanReach(ISymbol symbol) => compilation.IsSymbolAccessibleWithin(symbol, within);

    /// <summary>Whether the type is, or lists, a model that is being written: a reference back to a parent.</summary>
    public bool IsOpen(ITypeSymbol type) => open.Contains(ItemOf(type) ?? EntryOf(type)?.Value ?? type);

    public static string NewAttribute(AttributeData attribute)
    {
        var named = attribute.NamedArguments.Select(argument => $"{argument.Key} = {argument.Value.Code()}");
        var arguments = attribute.ConstructorArguments.Select((argument, index) =>
            $"({attribute.AttributeConstructor!.Parameters[index].Type.Code()})({argument.Code()})");
        return $"new {attribute.AttributeClass!.Code()}({string.Join(", ", arguments)}) {{ {string.Join(", ", named)} }}";
    }

    private static string? ForScalar(ITypeSymbol type)
    {
        if (type.TypeKind == TypeKind.Enum)
        {
            var members = type.GetMembers().OfType<IFieldSymbol>().Where(member => member.IsConst).Select(member =>
                $"({type.Code()}.@{member.Name}, {member.Name.Quoted()}, {(member.Attribute(ModelShape.Display) is { } display ? NewAttribute(display) : "null")})");
            return $"{Factory}Enum<{type.Code()}>({(type.Attribute("System.FlagsAttribute") is not null).Code()}, [{string.Join(", ", members)}])";
        }

        return type.Is("System.Uri") ? Factory + "Url()"
            : type.SpecialType != SpecialType.System_Char && type.IsFramework() && IsOfItself(type, "System.Numerics.INumber`1") ? $"{Factory}Number<{type.Code()}>()"
            : IsOfItself(type, "System.IParsable`1") ? $"{Factory}Parsable<{type.Code()}>()"
            : null;
    }

    private string? ForList(ITypeSymbol type, ITypeSymbol item)
    {
        // Bytes come as binary or base64, and lists of lists or with gaps only as JSON.
        if (item.SpecialType == SpecialType.System_Byte || item.IsNullable() || (ForScalar(item) ?? (ItemOf(item) is null ? ForModel(item) : null)) is not { } binder)
        {
            return null;
        }

        var concrete = type.TypeKind != TypeKind.Interface ? type.Code()
            : type.Name.Contains("Set") ? $"global::System.Collections.Generic.HashSet<{item.Code()}>"
            : $"global::System.Collections.Generic.List<{item.Code()}>";
        return $"{Factory}List<{item.Code()}>({binder}, static items => ({concrete})[.. items])";
    }

    private string? ForDictionary(ITypeSymbol type, ITypeSymbol key, ITypeSymbol value)
    {
        if (ForScalar(key) is not { } keys || For(value) is not { } values)
        {
            return null;
        }

        var arguments = $"<{key.Code()}, {value.Code()}>";
        var collect = type.Name is "SortedDictionary" or "SortedList" ? $"new global::System.Collections.Generic.{type.Name}{arguments}(entries)" : "entries";
        return $"{Factory}Dictionary{arguments}({keys}, {values}, {value.IsNullable().Code()}, static entries => {collect})";
    }

    private static (ITypeSymbol Key, ITypeSymbol Value)? EntryOf(ITypeSymbol type) =>
        type is INamedTypeSymbol { Arity: 2, Name: "Dictionary" or "IDictionary" or "IReadOnlyDictionary" or "SortedDictionary" or "SortedList" } named && type.IsFramework()
            ? (named.TypeArguments[0], named.TypeArguments[1])
            : null;

    private static bool IsOfItself(ITypeSymbol type, string generic) =>
        type.AllInterfaces.Any(candidate => candidate.Is(generic) && SymbolEqualityComparer.Default.Equals(candidate.TypeArguments[0], type));

    private static ITypeSymbol? ItemOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol { Rank: 1 } array => array.ElementType,
        INamedTypeSymbol
        {
            Arity: 1,
            Name: "List" or "IList" or "IReadOnlyList" or "ICollection" or "IReadOnlyCollection" or "IEnumerable" or "Collection" or "ObservableCollection"
                or "HashSet" or "SortedSet" or "ISet" or "IReadOnlySet" or "ImmutableArray" or "ImmutableList" or "ImmutableHashSet",
        } named when type.IsFramework() => named.TypeArguments[0],
        _ => null,
    };
}
