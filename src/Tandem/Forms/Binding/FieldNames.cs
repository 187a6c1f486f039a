using System.Text.RegularExpressions;

namespace Tandem.Forms;

/// <summary>Matches names as people write them: <c>user-id</c>, <c>user_id</c> and <c>UserId</c> are one name.</summary>
internal sealed partial class FieldNames : IEqualityComparer<string>
{
    public static FieldNames Comparer { get; } = new();

    /// <summary>The parts of <c>lines[0].price</c>, <c>address[city]</c> or <c>tags[]</c>. Between brackets, a dot is part of a key.</summary>
    public static string[] Split(string name) => name.Contains('[', StringComparison.Ordinal)
        ? [.. Part().Matches(name).Select(part => part.Value.Trim('[', ']'))]
        : name.Split(['.', ']'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary><c>lines-0-price</c> for <c>Lines[0].Price</c>. A key keeps its case, in which alone it may differ from another.</summary>
    public static string ToId(string name) => string.Join('-', Part().Matches(name).Select(part => part.Value is ['[', .. var key, ']'] ? key : part.Value.ToLowerInvariant()));

    /// <summary><c>lines.0.unitprice</c> for <c>Lines[0].Unit_Price</c>, which is how the client compares names.</summary>
    public static string ToPath(string name) => Bare(string.Join('.', Split(name)))!.ToLowerInvariant();

    /// <summary>"First name" for <c>FirstName</c>. An acronym keeps its capitals.</summary>
    public static string Humanize(string name) => string.Join(' ', WordStart().Split(name).Where(word => word.Length > 0).Select((word, index) =>
        index == 0 ? char.ToUpperInvariant(word[0]) + word[1..] : word.Length > 1 && word.All(char.IsUpper) ? word : word.ToLowerInvariant()));

    public bool Equals(string? x, string? y) => string.Equals(Bare(x), Bare(y), StringComparison.OrdinalIgnoreCase);

    public int GetHashCode(string name) => StringComparer.OrdinalIgnoreCase.GetHashCode(Bare(name)!);

    private static string? Bare(string? name) => name?.Replace("-", "", StringComparison.Ordinal).Replace("_", "", StringComparison.Ordinal);

    [GeneratedRegex(@"\[[^\[\]]+\]|[^.\[\]]+")]
    private static partial Regex Part();

    [GeneratedRegex(@"(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{Ll})(?=\d)|_+")]
    private static partial Regex WordStart();
}
