using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Tandem.Generators.Forms;

/// <summary>A form finds a field by the text of a lambda, so the lambda must be a plain chain of members.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class FieldLambdaAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.NotAField];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterOperationAction(Check, OperationKind.Invocation);
    }

    private static void Check(OperationAnalysisContext context)
    {
        // A method that passes on its own caller's lambda passes on the path too.
        var call = (IInvocationOperation)context.Operation;
        if ((call.TargetMethod.ContainingType.Is("Tandem.FormGroup`1") || call.TargetMethod.ContainingType.Is("Tandem.Form`1"))
            && call.Arguments.Any(argument => argument is { Parameter.Name: "path", ArgumentKind: ArgumentKind.DefaultValue })
            && call.Arguments.First(argument => argument.Parameter?.Ordinal == 0).Value.Syntax is var lambda && !NamesField(lambda))
        {
            context.ReportDiagnostic(Diagnostic.Create(Rules.NotAField, lambda.GetLocation(), lambda));
        }
    }

    private static bool NamesField(SyntaxNode syntax) => syntax is LambdaExpressionSyntax { ExpressionBody: { } body and not IdentifierNameSyntax } lambda
        && body.GetFirstToken().ValueText == lambda.DescendantNodes().OfType<ParameterSyntax>().FirstOrDefault()?.Identifier.ValueText
        && body.DescendantNodesAndSelf().All(node => node.Kind() is SyntaxKind.IdentifierName or SyntaxKind.SimpleMemberAccessExpression
            or SyntaxKind.ConditionalAccessExpression or SyntaxKind.MemberBindingExpression or SyntaxKind.SuppressNullableWarningExpression);
}
