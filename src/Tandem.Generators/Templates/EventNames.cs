using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Tandem.Events;
using Tandem.Generators.Events;
using Tandem.Templates;

namespace Tandem.Generators.Templates;

/// <summary>
/// Checks the event names in templates. An event goes to the nearest component around its element and then upward, so
/// only for markup that a view renders itself is it certain which class must handle it.
/// </summary>
internal sealed class EventNames(Compilation compilation)
{
    private readonly Lazy<List<INamedTypeSymbol>> classes = new(() => [.. TypesIn(compilation.Assembly.GlobalNamespace)]);
    private readonly Lazy<HashSet<string>> all = new(() => [.. TypesIn(compilation.Assembly.GlobalNamespace).SelectMany(NamesOf)]);

    // A library's markup may be handled by its users, and an app's by the libraries that it uses.
    private readonly Lazy<bool> seesEveryHandler = new(() => compilation.Options.OutputKind != OutputKind.DynamicallyLinkedLibrary
        && !compilation.SourceModule.ReferencedAssemblySymbols.Any(assembly => !assembly.Name.StartsWith("Tandem.", StringComparison.Ordinal)
            && assembly.Modules.Any(module => module.ReferencedAssemblies.Any(reference => reference.Name == "Tandem"))));

    /// <summary>Whether the attribute's value is the name of an event that the app must handle.</summary>
    public static bool NamesEvent(MarkupAttribute attribute) => AttributeNames.IsBinding(attribute.Name)
        && attribute.Value.Length > 0 && attribute.Value[0] != '$' && attribute.Value.IndexOf(MarkupScanner.Hole) < 0
        && !(attribute.Is("live-auto-recover") && attribute.Value == "ignore");

    public IEnumerable<Diagnostic> Check(InlineTemplate template, ISymbol member) =>
        from attribute in template.Tokens.SelectMany(token => token.Attributes)
        where NamesEvent(attribute)
        let problem = Check(attribute.Value, member.ContainingType, member.Name == "Render" && IsReturned(template.Operation), template.Locate(attribute.ValueStart, attribute.Value.Length))
        where problem is not null
        select problem;

    /// <param name="name">The event.</param>
    /// <param name="type">The class whose markup names it.</param>
    /// <param name="isOwnMarkup">Whether that markup surely stands in no other component.</param>
    /// <param name="place">Where to report.</param>
    public Diagnostic? Check(string name, INamedTypeSymbol type, bool isOwnMarkup, Location place)
    {
        var own = type.SelfAndBases().SelectMany(NamesOf).ToList();

        // The private handlers of a base class in another assembly can't be seen from here.
        if (own.Contains(name) || type.SelfAndBases().Any(level => !level.IsInSource() && !level.GetMembers(HandlerMethod.Part.Method).IsEmpty))
        {
            return null;
        }

        var nearest = Spelling.Nearest(name, own);
        var isView = type.Inherits("Tandem.LiveView") && !type.IsAbstract;
        if (isView && isOwnMarkup)
        {
            var subclasses = classes.Value.Where(other => other.SelfAndBases().Any(level => SymbolEqualityComparer.Default.Equals(level.OriginalDefinition, type)));
            return subclasses.SelectMany(NamesOf).Contains(name) ? null : Report($"{type.Name} has no", nearest);
        }

        return all.Value.Contains(name) || !(seesEveryHandler.Value || (isView && nearest is not null))
            ? null
            : Report("No class has a handler for the", nearest ?? Spelling.Nearest(name, all.Value));

        Diagnostic Report(string who, string? suggestion) => Diagnostic.Create(
            Rules.UnknownEvent, place, who, name, suggestion is null ? "Add a method of that name, and mark it [LiveEvent]." : $"Did you mean '{suggestion}'?");
    }

    /// <summary>Whether the template reaches its method's result through nothing but other templates and <c>Html</c>'s own methods.</summary>
    private static bool IsReturned(IOperation template)
    {
        for (var operation = template.Parent; operation is not null; operation = operation.Parent)
        {
            if (operation is ILocalFunctionOperation or IAssignmentOperation or IVariableInitializerOperation or IObjectCreationOperation
                || (operation is IInvocationOperation call && !call.TargetMethod.ContainingType.Is("Tandem.Html")))
            {
                return false;
            }
        }

        return true;
    }

    private static IEnumerable<string> NamesOf(INamedTypeSymbol type) => HandlerMethod.Of(type).Select(handler => handler.Name);

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) => container.GetMembers().OfType<INamespaceOrTypeSymbol>()
        .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));
}
