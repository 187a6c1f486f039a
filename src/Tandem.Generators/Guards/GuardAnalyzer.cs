using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Tandem.Generators.Events;
using Tandem.Generators.Sync;

namespace Tandem.Generators.Guards;

/// <summary>Fails the build wherever a guard attribute stands where nothing would apply it.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class GuardAnalyzer : DiagnosticAnalyzer
{
    private const string OnlyMvc = "it is a filter that only MVC runs. Use [Authorize] with a policy, or an ILiveFilter.";

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.IgnoredGuard];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSymbolAction(CheckClass, SymbolKind.NamedType);
        context.RegisterOperationAction(CheckCallback, OperationKind.DelegateCreation);
    }

    private static void CheckClass(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        var isLive = type.Inherits("Tandem.LiveBase") || type.Inherits("Tandem.LiveChannel");
        var isSynced = SyncedProperty.IsSynced(type);
        foreach (var attribute in type.GetAttributes())
        {
            Report(attribute, type, ObstacleOnClass(type, attribute, isLive || isSynced || HandlerMethod.Of(type).Any()));
        }

        foreach (var member in type.GetMembers().Where(member => member is not ITypeSymbol))
        {
            var handler = member is IMethodSymbol method && HandlerMethod.IsMarked(method) ? method : null;
            foreach (var attribute in member.GetAttributes())
            {
                Report(attribute, member, handler is not null ? ObstacleOnHandler(handler, attribute, isLive) : ObstacleOnMember(member, attribute, isLive, isSynced));
            }

            foreach (var attribute in handler is null ? [] : ImplementedBy(handler).SelectMany(other => other.GetAttributes()).Where(GuardAttributes.Restricts))
            {
                Report(attribute, member, $"it stands on an interface, and '{member.Name}' doesn't inherit it from there. Put it on the handler.", isElsewhere: true);
            }

            foreach (var attribute in isSynced && member is IPropertySymbol property && SyncedProperty.IsTracked(property) ? GuardsOfPart(property) : [])
            {
                Report(attribute, member, $"whoever may open a {type.Name} gets all its parts. Map the part as an object of its own, or mark '{member.Name}' [Private].", isElsewhere: true);
            }
        }

        void Report(AttributeData attribute, ISymbol symbol, string? obstacle, bool isElsewhere = false)
        {
            if (obstacle is not null)
            {
                var place = (isElsewhere ? null : attribute.ApplicationSyntaxReference?.GetSyntax().GetLocation()) ?? symbol.Locations[0];
                context.ReportDiagnostic(Diagnostic.Create(Rules.IgnoredGuard, place, NameOf(attribute), obstacle));
            }
        }
    }

    private static string? ObstacleOnClass(INamedTypeSymbol type, AttributeData attribute, bool isReachable) =>
        type.BaseType.SelfAndBases().Any(above => above.Name == "RazorTemplate" && above.ContainingAssembly.Name == "Tandem") && (attribute.Restricts() || attribute.IsMvcFilter())
            ? "a template is only markup. Put it on the view or component that renders the template."
            : !isReachable ? null
            : attribute.IsMvcFilter() && !type.Inherits("Microsoft.AspNetCore.Mvc.ControllerBase") ? OnlyMvc
            : type.Inherits("Tandem.LiveComponent") && (attribute.LimitsRate() || attribute.RequiresHost()) ? "a component is no endpoint. Put it on the view."
            : null;

    private static string? ObstacleOnHandler(IMethodSymbol handler, AttributeData attribute, bool isLive) =>
        attribute.IsMvcFilter() ? OnlyMvc
        : attribute.RequiresHost() ? "a handler is no endpoint. Put it on the class."
        : isLive && attribute.AllowsAnonymous() && handler.ContainingType.SelfAndBases().SelectMany(type => type.GetAttributes()).Any(GuardAttributes.Authorizes)
            ? $"only those whom {handler.ContainingType.Name} lets in can send it events. Move the class's attribute to the handlers that need it."
        : null;

    /// <summary>A static method may be the handler of an ordinary endpoint.</summary>
    private static string? ObstacleOnMember(ISymbol member, AttributeData attribute, bool isLive, bool isSynced)
    {
        var method = member as IMethodSymbol;
        return !attribute.Restricts() && !attribute.IsMvcFilter() ? null
            : method?.SelfAndOverridden().Any(HandlerMethod.IsMarked) == true ? "an override has guards of its own only if it is marked too. Add [LiveEvent]."
            : method is not null && method.ReturnType.Is("Tandem.Html") ? "markup is shown to whoever it is rendered for. Put it on a view or component class, or ask User."
            : member.IsStatic ? null
            : isSynced ? "a shared object is opened whole. Put it on the class, and judge changes with SyncedOptions.Validate."
            : isLive ? "only a class or a [LiveEvent] handler can be guarded. Move it to one of those."
            : null;
    }

    private static IEnumerable<ISymbol> ImplementedBy(IMethodSymbol handler) => handler.ContainingType.AllInterfaces.SelectMany(contract => contract.GetMembers())
        .Where(member => SymbolEqualityComparer.Default.Equals(handler.ContainingType.FindImplementationForInterfaceMember(member), handler));

    /// <summary>The guards of the class that a property holds, unless browsers never see it, or its owner has the same ones.</summary>
    private static IEnumerable<AttributeData> GuardsOfPart(IPropertySymbol property)
    {
        var part = property.Type;
        while (SyncedProperty.ElementOf(part) is { } element)
        {
            part = element;
        }

        var own = property.ContainingType.GetAttributes().Select(attribute => attribute.ToString()).ToList();
        return new SyncedProperty(property).IsPrivate ? [] : part.GetAttributes().Where(attribute => attribute.Authorizes() && !own.Contains(attribute.ToString()));
    }

    /// <summary>A method that Tandem is given as a delegate is called without a look at its attributes.</summary>
    private static void CheckCallback(OperationAnalysisContext context)
    {
        var creation = (IDelegateCreationOperation)context.Operation;
        var method = (creation.Target as IMethodReferenceOperation)?.Method ?? (creation.Target as IAnonymousFunctionOperation)?.Symbol;
        var taker = creation.Parent switch
        {
            IArgumentOperation { Parameter: { } parameter } => parameter,
            ISimpleAssignmentOperation { Target: IPropertyReferenceOperation assigned } => (ISymbol)assigned.Property,
            _ => null,
        };
        if (method is null || taker?.ContainingAssembly?.Name != "Tandem")
        {
            return;
        }

        foreach (var attribute in GuardAttributes.Of(method).Where(GuardAttributes.Restricts))
        {
            context.ReportDiagnostic(Diagnostic.Create(
                Rules.IgnoredGuard, creation.Syntax.GetLocation(), NameOf(attribute), "a callback is no event. Let the event bubble up to the guarded handler, or check User in the callback."));
        }
    }

    private static string NameOf(AttributeData attribute) =>
        attribute.AttributeClass!.Name is var name && name.EndsWith("Attribute", StringComparison.Ordinal) ? name.Substring(0, name.Length - "Attribute".Length) : name;
}
