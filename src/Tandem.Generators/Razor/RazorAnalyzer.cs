using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;
using Tandem.Generators.Templates;
using Tandem.Templates;

namespace Tandem.Generators.Razor;

/// <summary>Checks the classes that the Razor compiler made of live templates, by the rules of inline templates.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class RazorAnalyzer : DiagnosticAnalyzer
{
    public const string BaseClass = "Tandem.CompilerServices.RazorTemplate`1";

    private const string UseModel = "Pass what the template needs in its model";

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [RazorRules.Unsupported, RazorRules.BlockInTag, Rules.UnknownEvent, Rules.UnknownAttribute, Rules.Unbalanced, Rules.UnsafeHole];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(start =>
        {
            var events = new EventNames(start.Compilation);
            start.RegisterOperationAction(method => Check(method, events), OperationKind.MethodBody);
        });
    }

    private static void Check(OperationAnalysisContext context, EventNames events)
    {
        if (context.ContainingSymbol.ContainingType is not { BaseType: { } baseType } template || !baseType.Is(BaseClass))
        {
            return;
        }

        var source = new Lazy<AdditionalText?>(() => context.Options.AdditionalFiles.FirstOrDefault(file =>
            file.Path.EndsWith(TemplateFile.Extension, StringComparison.Ordinal)
            && TemplateFile.Read(file, context.Options.AnalyzerConfigOptionsProvider, context.CancellationToken)?.ClassName == template.Name));
        var problems = context.Operation.Descendants().Select(operation => Unsupported(operation, template)).OfType<Diagnostic>().ToList();
        var pending = new Queue<IOperation>([context.Operation]);
        while (pending.Count > 0)
        {
            var markup = new RazorMarkup(pending.Dequeue());
            markup.Fragments.ForEach(pending.Enqueue);
            var misplaced = UnsafePlaces(markup).Concat(BlocksInTags(markup)).ToList();
            problems.AddRange(misplaced.Count > 0 ? misplaced : CheckTags(markup, baseType.TypeArguments[0] as INamedTypeSymbol ?? template, events, Locate));
        }

        problems.ForEach(context.ReportDiagnostic);

        // The Razor compiler maps code back to the template, but not markup, so that is looked for.
        Location Locate(string wanted)
        {
            if (source.Value?.GetText(context.CancellationToken) is not { } text)
            {
                return template.Locations[0];
            }

            var span = text.ToString().IndexOf(wanted, StringComparison.OrdinalIgnoreCase) is >= 0 and var start ? new TextSpan(start, wanted.Length) : default;
            return Location.Create(source.Value.Path, span, text.Lines.GetLinePositionSpan(span));
        }
    }

    private static Diagnostic? Unsupported(IOperation operation, INamedTypeSymbol template)
    {
        var (what, advice) = operation switch
        {
            IAwaitOperation or IForEachLoopOperation { IsAsynchronous: true } or IUsingOperation { IsAsynchronous: true } or IUsingDeclarationOperation { IsAsynchronous: true } =>
                ("await", "Load data in MountAsync or a handler, and pass it in the model"),
            IPropertyReferenceOperation { Property: { Name: "Model", Type.TypeKind: TypeKind.Dynamic } model } when model.ContainingType.Is(BaseClass) =>
                ("a dynamic model", "Name the model's type with @model"),
            IPropertyReferenceOperation { Property: { Name: "Url" or "Json" or "Component" or "ModelExpressionProvider" } helper }
                when SymbolEqualityComparer.Default.Equals(helper.ContainingType, template) && helper.Type.IsFramework() => ($"MVC's {helper.Name}", UseModel),
            _ => default((string?, string?)),
        };
        return what is null ? null : Diagnostic.Create(RazorRules.Unsupported, operation.Syntax.GetLocation(), what, advice);
    }

    private static IEnumerable<Diagnostic> UnsafePlaces(RazorMarkup markup) =>
        from hole in markup.Holes
        let token = markup.TokenAt(hole.Position)!
        let objection = HoleRules.Objection(markup.Text, token, hole.Position) ?? (token.Kind != MarkupKind.Text && hole.Value.Type.Is("Tandem.Html")
            ? "Html can't stand in an attribute, a textarea or a title, which take text only. Pass a string."
            : null)
        where objection is not null
        select Diagnostic.Create(Rules.UnsafeHole, hole.Value.Syntax.GetLocation(), objection.Replace("{value}", "@value"));

    private static IEnumerable<Diagnostic> BlocksInTags(RazorMarkup markup) =>
        from block in markup.Blocks
        let tag = markup.TokenAt(block.Position)
        where tag.Kind == MarkupKind.StartTag && block.Position > tag.Start
        select Diagnostic.Create(RazorRules.BlockInTag, block.Block.Syntax.GetFirstToken().GetLocation(), tag.Name);

    private static IEnumerable<Diagnostic> CheckTags(RazorMarkup markup, INamedTypeSymbol model, EventNames events, Func<string, Location> locate)
    {
        foreach (var (tag, message) in TagBalance.Check(markup.Tokens))
        {
            yield return Diagnostic.Create(Rules.Unbalanced, locate(markup.Text.Substring(tag.Start, tag.End - tag.Start).Split(MarkupScanner.Hole)[0]), message);
        }

        foreach (var (attribute, message) in AttributeNames.Check(markup.Tokens))
        {
            yield return Diagnostic.Create(Rules.UnknownAttribute, locate(markup.Text.Substring(attribute.Start, attribute.End - attribute.Start).Split(MarkupScanner.Hole)[0]), message);
        }

        foreach (var attribute in markup.Tokens.SelectMany(token => token.Attributes).Where(EventNames.NamesEvent))
        {
            if (events.Check(attribute.Value, model, isOwnMarkup: false, locate(markup.Text.Substring(attribute.Start, attribute.End - attribute.Start))) is { } problem)
            {
                yield return problem;
            }
        }
    }
}
