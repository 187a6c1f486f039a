using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Tandem.Generators.Events;

/// <summary>What the generator and the analyzers know of a method marked <c>[LiveEvent]</c>.</summary>
internal sealed class HandlerMethod(IMethodSymbol method)
{
    public static readonly PartialClass Part = new("Events", "IHasEvents", "EventTable", "Tandem.LiveEventAttribute");

    private static readonly Regex WordStart = new(@"(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|_+");

    private readonly AttributeData? attribute = method.Attribute(Part.Attribute);

    public IMethodSymbol Method => method;

    public string Name => attribute?.ConstructorArguments.FirstOrDefault().Value as string ?? DerivedName();

    public bool IsIdempotent => attribute.Named("Idempotent") is true;

    public bool IsAwaited => method.ReturnType.Inherits("System.Threading.Tasks.Task")
        || method.ReturnType.Is("System.Threading.Tasks.ValueTask") || method.ReturnType.Is("System.Threading.Tasks.ValueTask`1");

    public bool HasResult => IsAwaited ? method.ReturnType is INamedTypeSymbol { Arity: 1 } : !method.ReturnsVoid;

    /// <summary>What it returns, once that is awaited.</summary>
    public ITypeSymbol Result => IsAwaited && HasResult ? ((INamedTypeSymbol)method.ReturnType).TypeArguments[0] : method.ReturnType;

    /// <summary>The type of its items, if it answers with a stream.</summary>
    public ITypeSymbol? Item => Result.Interface("System.Collections.Generic.IAsyncEnumerable`1")?.TypeArguments[0];

    /// <summary>Whether generated code can call it. An analyzer explains each other case.</summary>
    public bool IsCallable => method is { MethodKind: MethodKind.Ordinary, Arity: 0 } && CanBeBoxed(method.ReturnType)
        && method.Parameters.All(parameter => parameter.RefKind == RefKind.None && CanBeBoxed(parameter.Type));

    public static IEnumerable<HandlerMethod> Of(INamedTypeSymbol type) => Part.Marked(type).OfType<IMethodSymbol>().Select(method => new HandlerMethod(method));

    public static bool IsMarked(IMethodSymbol method) => method.Attribute(Part.Attribute) is not null;

    public static bool CanBeBoxed(ITypeSymbol type) => type is { IsRefLikeType: false, TypeKind: not (TypeKind.Pointer or TypeKind.FunctionPointer) };

    /// <summary>The attribute that marks a parameter as a service, if it has one.</summary>
    public static AttributeData? ServiceAttribute(IParameterSymbol parameter) => parameter.GetAttributes().FirstOrDefault(candidate =>
        candidate.AttributeClass.Is("Microsoft.Extensions.DependencyInjection.FromKeyedServicesAttribute")
        || candidate.AttributeClass?.Interface("Microsoft.AspNetCore.Http.Metadata.IFromServiceMetadata") is not null);

    private string DerivedName()
    {
        var name = method.Name.Length > 5 && method.Name.EndsWith("Async", StringComparison.Ordinal) ? method.Name.Substring(0, method.Name.Length - 5) : method.Name;
        return string.Join("-", WordStart.Split(name).Where(word => word.Length > 0)).ToLowerInvariant();
    }
}
