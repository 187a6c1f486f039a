using Microsoft.CodeAnalysis;
using Tandem.Generators.Forms;
using Tandem.Generators.Guards;

namespace Tandem.Generators.Events;

/// <summary>Writes the table through which the library calls a class's <c>[LiveEvent]</c> methods.</summary>
[Generator]
internal sealed class EventsGenerator : IIncrementalGenerator
{
    // A static constructor could clash with the class's own, and a module initializer can't reach a private model.
    private static readonly string PrepareForms = $"""

            private static bool __formsKnown;
            private readonly bool __formsPrepared = __formsKnown || (__formsKnown = {PartialClass.Runtime}EventTable.Prepare({HandlerMethod.Part.Method}));

        """;

    public void Initialize(IncrementalGeneratorInitializationContext context) => HandlerMethod.Part.Register(context, Write);

    private static GeneratedFile Write(INamedTypeSymbol type, Compilation compilation)
    {
        var binders = new BinderWriter(compilation, type);
        var handlers = HandlerMethod.Of(type).Where(handler => handler.IsCallable).Select(handler => Add(handler, binders)).ToList();
        var guards = HandlerMethod.Of(type).Where(handler => handler.IsCallable).SelectMany(Guard);
        var takesForms = HandlerMethod.Of(type).Any(handler => handler.Method.Parameters.Any(parameter => parameter.Type.FormModel() is not null));
        return HandlerMethod.Part.Write(type, [.. binders.Declarations, .. handlers, .. guards], takesForms ? PrepareForms : null);
    }

    /// <summary>An override also answers to the names under which its base methods are handlers.</summary>
    private static IEnumerable<string> Guard(HandlerMethod handler)
    {
        var attributes = string.Join(", ", GuardAttributes.Of(handler.Method).Select(BinderWriter.NewAttribute));
        var names = handler.Method.SelfAndOverridden().Where(HandlerMethod.IsMarked).Select(method => new HandlerMethod(method).Name).Distinct();
        return attributes.Length == 0 ? [] : names.Select(name => $"table.Guard({name.Quoted()}, [{attributes}]);");
    }

    private static string Add(HandlerMethod handler, BinderWriter binders)
    {
        var method = handler.Method;
        var owner = method.ContainingType.Code();
        var arguments = method.Parameters.Select(parameter => $"call.Get<{parameter.Type.Code()}>({parameter.Ordinal}, {parameter.DefaultCode()})");
        var invocation = $"{(method.IsStatic ? owner : $"(({owner})target)")}.@{method.Name}({string.Join(", ", arguments)})";
        var start = handler.Item is null ? $"table.Add({handler.Name.Quoted()}, {handler.IsIdempotent.Code()}, " : $"table.AddStream({handler.Name.Quoted()}, ";
        if (method is { Parameters.IsEmpty: true, ReturnsVoid: true })
        {
            return $"{start}static target => {invocation});";
        }

        var value = handler.IsAwaited ? "await " + invocation : invocation;
        var statement = handler.Item is not null ? $"call.Stream({value})" : handler.HasResult ? $"call.Return({value})" : value;
        var run = handler.IsAwaited ? $"static async (target, call) => {statement}" : $"static (target, call) => {{ {statement}; return default; }}";
        var parameters = method.Parameters.Select(parameter => $"\n    {Describe(parameter, binders)},");
        return $"{start}[{string.Concat(parameters)}],\n    {run});";
    }

    private static string Describe(IParameterSymbol parameter, BinderWriter binders)
    {
        const string Factory = PartialClass.Runtime + "EventParameter.";
        var name = parameter.Name.Quoted();
        if (parameter.Type.FormModel() is { } model && binders.ForModel(model) is { } binder)
        {
            var held = HeldForm(parameter, binders) is { } member ? $"(({parameter.ContainingType.Code()})target).@{member.Name}" : "null";
            return $"{Factory}Form<{model.Code()}>({name}, {binder}, static target => {held})";
        }

        var start = $"<{parameter.Type.Code()}>({name}, {parameter.Type.IsNullable().Code()}, {parameter.HasExplicitDefaultValue.Code()}, ";
        return HandlerMethod.ServiceAttribute(parameter) is { } service
            ? $"{Factory}Service{start}{(service.ConstructorArguments.IsEmpty ? "null" : service.ConstructorArguments[0].Code())})"
            : $"{Factory}Of{start}{binders.For(parameter.Type) ?? "null"})";
    }

    /// <summary>The class's one member of the parameter's type or, of several, the one with its name.</summary>
    private static ISymbol? HeldForm(IParameterSymbol parameter, BinderWriter binders)
    {
        var held = parameter.ContainingType.SelfAndBases().SelectMany(type => type.GetMembers())
            .Where(member => member is { IsStatic: false, CanBeReferencedByName: true } and not IPropertySymbol { GetMethod: null }
                && SymbolEqualityComparer.Default.Equals(member.ValueType(), parameter.Type) && binders.CanReach(member))
            .ToList();
        return held.Count == 1 ? held[0] : held.Find(member => member.Name.TrimStart('_').Equals(parameter.Name, StringComparison.OrdinalIgnoreCase));
    }
}
