using Microsoft.CodeAnalysis;

namespace Tandem.Generators;

/// <summary>The diagnostics for handlers, forms, kept members and inline templates. Each has a section in docs/diagnostics.md.</summary>
internal static class Rules
{
    public static readonly DiagnosticDescriptor NotPartial = Error("TDM0001", "The class must be partial", "{0} has no effect here. {1}.");

    public static readonly DiagnosticDescriptor AsyncVoid = Error(
        "TDM0002", "A handler is async void", "'{0}' is async void, so its event would be answered before it ends and an exception would end the process. Return Task.");

    public static readonly DiagnosticDescriptor Unbindable = Error("TDM0003", "A parameter can't bind", "The parameter '{0}' can't bind: {1}");

    public static readonly DiagnosticDescriptor Uncallable = Error("TDM0004", "A method can't be a handler", "'{0}' can't be a handler: {1}");

    public static readonly DiagnosticDescriptor BadEventName = Error("TDM0005", "An event's name is taken or reserved", "The event name '{0}' {1}. Choose another with [LiveEvent(\"name\")].");

    public static readonly DiagnosticDescriptor UnboundMember = Warning(
        "TDM0006",
        "A form can't set a member of its model",
        "The form '{0}' leaves out {1}, since text can't be read as {2}. Use a simple type, a model or a list of either, implement IParsable, or mark it [Editable(false)].");

    public static readonly DiagnosticDescriptor NotAField = Error(
        "TDM0007", "A lambda does not name a field", "'{0}' does not name a field. Write a chain of members, such as m => m.Address.City, and reach the items of a list through Rows.");

    public static readonly DiagnosticDescriptor Unrestorable = Error("TDM0008", "A kept member can't be restored", "[Keep] can't restore '{0}'. {1}.");

    public static readonly DiagnosticDescriptor LostInJson = Warning("TDM0009", "A value does not survive JSON", "{0} would lose data: {1}");

    public static readonly DiagnosticDescriptor IgnoredGuard = Error("TDM0010", "A guard would be ignored", "[{0}] would be ignored here: {1}");

    public static readonly DiagnosticDescriptor UnknownEvent = Warning("TDM0101", "An event has no handler", "{0} event '{1}'. {2}");

    public static readonly DiagnosticDescriptor Unbalanced = Warning("TDM0102", "Tags are unbalanced", "{0}");

    public static readonly DiagnosticDescriptor UnsafeHole = Error("TDM0103", "A hole stands in an unsafe place", "{0}");

    public static readonly DiagnosticDescriptor EscapedMarkup = Warning("TDM0104", "Markup would be shown as text", "{0}");

    public static readonly DiagnosticDescriptor UnknownAttribute = Warning("TDM0105", "An attribute is misspelt", "{0}");

    private static DiagnosticDescriptor Error(string id, string title, string message) => new(id, title, message, "Tandem", DiagnosticSeverity.Error, isEnabledByDefault: true);

    private static DiagnosticDescriptor Warning(string id, string title, string message) => new(id, title, message, "Tandem", DiagnosticSeverity.Warning, isEnabledByDefault: true);
}
