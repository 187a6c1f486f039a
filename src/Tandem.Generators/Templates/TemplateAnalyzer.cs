using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Tandem.Templates;

namespace Tandem.Generators.Templates;

/// <summary>Checks each interpolated string that becomes <c>Html</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class TemplateAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.UnknownEvent, Rules.UnknownAttribute, Rules.Unbalanced, Rules.UnsafeHole, Rules.EscapedMarkup];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var events = new EventNames(start.Compilation);
            start.RegisterOperationAction(operation => Check(operation, events), OperationKind.InterpolatedStringHandlerCreation);
        });
    }

    private static void Check(OperationAnalysisContext context, EventNames events)
    {
        if (!context.Operation.Type.Is("Tandem.Html"))
        {
            return;
        }

        // A misplaced hole or an open quote throws the rest off, so the other checks would only add noise.
        var template = new InlineTemplate((IInterpolatedStringHandlerCreationOperation)context.Operation);
        var problems = UnsafePlaces(template).ToList();
        if (problems.Count == 0)
        {
            problems.AddRange(TagBalance.Check(template.Tokens).Select(found =>
                Diagnostic.Create(Rules.Unbalanced, template.Locate(found.Tag.Start, found.Tag.Name.Length + (found.Tag.Kind == MarkupKind.EndTag ? 2 : 1)), found.Message)));
            problems.AddRange(AccidentalText.Check(template));
            problems.AddRange(AttributeNames.Check(template.Tokens).Select(found =>
                Diagnostic.Create(Rules.UnknownAttribute, template.Locate(found.Attribute.Start, found.Attribute.Name.Length), found.Message)));
            problems.AddRange(events.Check(template, context.ContainingSymbol));
        }

        problems.ForEach(context.ReportDiagnostic);
    }

    private static IEnumerable<Diagnostic> UnsafePlaces(InlineTemplate template)
    {
        if (template.Tokens.Find(token => token.Unfinished) is { } unfinished)
        {
            var opening = unfinished.Kind == MarkupKind.RawText ? template.Tokens[template.Tokens.IndexOf(unfinished) - 1] : unfinished;
            var what = opening.Kind == MarkupKind.Comment ? "a comment" : $"<{opening.Name.Replace(MarkupScanner.Hole, '…')}>";
            yield return Diagnostic.Create(
                Rules.UnsafeHole,
                template.Locate(opening.Start, opening.Name.Length + 1),
                $"The template ends inside {what}. Close it, and any quote, in the same template, or write &lt; for a plain '<'.");
            yield break;
        }

        foreach (var (position, value) in template.Holes)
        {
            var token = template.TokenAt(position);
            var objection = HoleRules.Objection(template.Text, token, position) ?? (token.Kind != MarkupKind.Text && value.Type.Is("Tandem.Html")
                ? "Html can't stand in an attribute, a textarea or a title, which take text only. Pass a string, as in {(isOpen ? \"open\" : null)}."
                : null);
            if (objection is not null)
            {
                yield return Diagnostic.Create(Rules.UnsafeHole, value.Syntax.GetLocation(), objection);
            }
        }
    }
}
