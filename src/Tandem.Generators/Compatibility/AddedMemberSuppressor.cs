using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Tandem.Generators.Compatibility;

/// <summary>
/// An app's class may have a member whose name a later release gave to its base class. The app's member hides that and works as
/// before, but the compiler warns, which would fail a build that treats warnings as errors.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class AddedMemberSuppressor : DiagnosticSuppressor
{
    private const string Reason = "The member is older than the one of Tandem's that it hides.";

    private static readonly SuppressionDescriptor Hides = new("TDMS001", "CS0108", Reason);
    private static readonly SuppressionDescriptor HidesVirtual = new("TDMS002", "CS0114", Reason);

    /// <summary>The members that each base class had in the first release. Hiding one of those is still worth a warning.</summary>
    private static readonly Dictionary<string, string[]> Original = new()
    {
        ["Tandem.LiveBase"] =
        [
            "After", "Callback", "ConnectedAsync", "Connection", "Every", "Flash", "FollowAsync", "Href", "IsConnected", "IsRestored", "MountAsync",
            "Navigate", "Params", "ParamsChangedAsync", "PatchUrl", "Post", "PublishAsync", "PushEvent", "Redirect", "Render", "ResetForm", "Session",
            "Start", "Subscribe", "UnmountAsync", "Url", "User", "WatchPresenceAsync", "WatchSyncedAsync",
        ],
        ["Tandem.LiveView"] = ["StatusCode", "Title"],
        ["Tandem.LiveComponent"] = [],
        ["Tandem.LiveChannel"] =
        [
            "BroadcastAsync", "Close", "Connection", "Ended", "FollowAsync", "Intercept", "JoinAsync", "LeaveAsync", "Name", "Params", "Post",
            "PushAsync", "ReadJoinPayload", "Subscribe", "User", "WatchPresenceAsync",
        ],
    };

    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions { get; } = [Hides, HidesVirtual];

    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (var warning in context.ReportedDiagnostics)
        {
            if (warning.Location.SourceTree is not { } tree
                || context.GetSemanticModel(tree).GetDeclaredSymbol(tree.GetRoot(context.CancellationToken).FindNode(warning.Location.SourceSpan), context.CancellationToken) is not { } member
                || !HidesAddedMember(member))
            {
                continue;
            }

            if (warning.Id == Hides.SuppressedDiagnosticId)
            {
                context.ReportSuppression(Suppression.Create(Hides, warning));
            }
            else if (member.DeclaredAccessibility != Accessibility.Protected)
            {
                // A protected one with a hook's very signature is an override that lacks the word, and would never run.
                context.ReportSuppression(Suppression.Create(HidesVirtual, warning));
            }
        }
    }

    private static bool HidesAddedMember(ISymbol member) =>
        (member.ContainingType?.BaseType).SelfAndBases().FirstOrDefault(type => !type.GetMembers(member.Name).IsEmpty) is { } declaring
        && Original.TryGetValue(declaring.ToDisplayString(), out var names) && !names.Contains(member.Name);
}
