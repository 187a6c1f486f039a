using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Tandem.Generators.Forms;

namespace Tandem.Generators.Events;

/// <summary>Checks the methods marked <c>[LiveEvent]</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class HandlerAnalyzer : DiagnosticAnalyzer
{
    private const string MustBeMethod = "only a class's own methods can. Make it an ordinary method.";

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [Rules.NotPartial, Rules.AsyncVoid, Rules.Unbindable, Rules.Uncallable, Rules.BadEventName, Rules.UnboundMember, Rules.LostInJson];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSymbolAction(CheckClass, SymbolKind.NamedType);
        context.RegisterOperationAction(CheckLocalFunction, OperationKind.LocalFunction);
    }

    private static void CheckLocalFunction(OperationAnalysisContext context)
    {
        var function = ((ILocalFunctionOperation)context.Operation).Symbol;
        if (function.Attribute(HandlerMethod.Part.Attribute) is not null)
        {
            context.ReportDiagnostic(Diagnostic.Create(Rules.Uncallable, function.Locations[0], function.Name, MustBeMethod));
        }
    }

    private static void CheckClass(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        var handlers = HandlerMethod.Of(type).ToList();
        if (handlers.Count > 0 && PartialClass.CheckClass(handlers[0].Method, "[LiveEvent]") is { } notPartial)
        {
            context.ReportDiagnostic(notPartial);
        }

        foreach (var handler in handlers)
        {
            var problems = CheckMethod(handler, handlers.Find(other => other.Name == handler.Name))
                .Concat(handler.Method.Parameters.SelectMany(parameter => CheckParameter(parameter, new(context.Compilation, type))));
            foreach (var problem in problems)
            {
                context.ReportDiagnostic(problem);
            }
        }
    }

    private static IEnumerable<Diagnostic> CheckMethod(HandlerMethod handler, HandlerMethod firstOfName)
    {
        var method = handler.Method;
        var place = method.Locations[0];
        if (method is { IsAsync: true, ReturnsVoid: true })
        {
            yield return Diagnostic.Create(Rules.AsyncVoid, place, method.Name);
        }

        var obstacle = method.MethodKind != MethodKind.Ordinary ? MustBeMethod
            : method.Arity > 0 ? "an event can't supply type arguments. Remove the type parameters."
            : !HandlerMethod.CanBeBoxed(method.ReturnType) ? $"{method.ReturnType} can't be a reply. Return a string, an array or a record."
            : handler is { IsAwaited: false, Item: not null } && method.ContainingType.Inherits("Tandem.LiveBase") ? "a view's event has one reply. Pass the items to Consume, and render them."
            : handler is { Item: not null, IsIdempotent: true } ? "a stream that ran again would repeat its items. Remove Idempotent."
            : null;
        if (obstacle is not null)
        {
            yield return Diagnostic.Create(Rules.Uncallable, place, method.Name, obstacle);
        }

        var nameProblem = string.IsNullOrWhiteSpace(handler.Name) ? "is empty"
            : handler.Name[0] == '$' ? "starts with $, as only Tandem's own do"
            : firstOfName != handler ? $"already belongs to '{firstOfName.Method.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat)}'"
            : null;
        if (nameProblem is not null)
        {
            yield return Diagnostic.Create(Rules.BadEventName, place, handler.Name, nameProblem);
        }

        if ((handler.Item ?? handler.Result).IsTupleType)
        {
            yield return Diagnostic.Create(Rules.LostInJson, place, $"The reply of '{method.Name}'", "a tuple is written as {}. Return a record.");
        }
    }

    /// <summary>Which classes are services is known only at run time, so this objects only to what can be nothing at all.</summary>
    private static IEnumerable<Diagnostic> CheckParameter(IParameterSymbol parameter, BinderWriter binders)
    {
        var type = parameter.Type.WithoutNullable();
        var model = type.FormModel();
        var obstacle = type switch
        {
            _ when parameter.RefKind != RefKind.None => "it is passed by reference. Remove ref, in or out, and return any result.",
            _ when !HandlerMethod.CanBeBoxed(type) => $"{type} can't outlive a call. Use string, an array or ReadOnlyMemory<byte>.",
            _ when HandlerMethod.ServiceAttribute(parameter) is not null => null,
            { IsTupleType: true } => "a tuple's names don't exist at run time. Use a record, or a parameter for each item.",
            IArrayTypeSymbol { Rank: > 1 } => "JSON has no arrays of several dimensions. Use an array of arrays.",
            _ when type.Is("Tandem.Html") => "markup from a client can't be trusted. Take a string.",
            _ when type.Is("Microsoft.AspNetCore.Http.HttpContext") || type.Is("Microsoft.AspNetCore.Http.HttpRequest") || type.Is("Microsoft.AspNetCore.Http.HttpResponse") =>
                "an event is no HTTP request. Keep what you need of the request with TandemOptions.KeepFromRequest, and take a LiveContext.",
            _ when model is { TypeKind: not TypeKind.Error } && binders.ForModel(model) is null =>
                $"a form can't make a {model.Name}. Use a class or record that is not abstract or a type parameter, with public members that can be set, and a constructor whose parameters are named after them.",
            _ => null,
        };
        if (obstacle is not null)
        {
            yield return Diagnostic.Create(Rules.Unbindable, parameter.Locations[0], parameter.Name, obstacle);
            yield break;
        }

        foreach (var member in binders.Skipped)
        {
            yield return Diagnostic.Create(Rules.UnboundMember, parameter.Locations[0], parameter.Name, $"{member.ContainingType.Name}.{member.Name}", member.ValueType());
        }
    }
}
