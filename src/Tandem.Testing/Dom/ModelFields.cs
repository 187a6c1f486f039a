using AngleSharp.Dom;

namespace Tandem.Testing.Dom;

/// <summary>Finds the fields that a command <c>model</c> or <c>set</c> is about, as Tandem's client does.</summary>
internal static class ModelFields
{
    public static IEnumerable<IElement> Of(JsonNode model, List<LiveRoot> roots)
    {
        var members = model["members"]!.AsArray().Select(member => (string)member!).ToHashSet();
        var found = (
            from root in roots
            from field in root.Element.QuerySelectorAll("input[name], select[name], textarea[name]")
            where PartsOf(field).Any(part => members.Contains(string.Concat(part.Split('-', '_'))))
            where !model["others"]!.AsArray().Any(other => IsOf(other!, field))
            select (Field: field, Owner: root.OwnerOf(field))).ToList();

        Func<IElement, int, bool>[] signs =
        [
            (field, _) => IsOf(model["id"]!, field),
            (_, owner) => owner == (int)model["owner"]!,
            (field, _) => UserInput.FormOf(field) is not null,
        ];
        foreach (var isLikelier in signs)
        {
            var forms = found.Where(entry => isLikelier(entry.Field, entry.Owner)).Select(entry => UserInput.FormOf(entry.Field)).ToList();
            found.RemoveAll(entry => forms.Count > 0 && !forms.Contains(UserInput.FormOf(entry.Field)));
        }

        return found.Select(entry => entry.Field).Where(field => model["fields"]?.AsArray().Any(name => PathOf(field).StartsWith($"{(string)name!}.", StringComparison.Ordinal)) ?? true);

        // The first part may be the name of the handler's parameter.
        string PathOf(IElement field) => string.Concat(PartsOf(field).Select(part => string.Concat(part.Split('-', '_'))).SkipWhile(part => !members.Contains(part)).Select(part => part + "."));
    }

    private static bool IsOf(JsonNode formId, IElement field) => field.Closest("[id]")?.Id == string.Join('-', PartsOf(field).Prepend((string)formId!));

    private static string[] PartsOf(IElement field) => field.GetAttribute("name")!.ToLowerInvariant().Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries);
}
