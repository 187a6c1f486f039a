using System.Globalization;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;

namespace Tandem;

/// <summary>A page's route and query values, by name in any case. A route value hides a query value of the same name.</summary>
public sealed class LiveParams
{
    private readonly RouteValueDictionary route;
    private readonly Dictionary<string, StringValues>? query;

    internal LiveParams(RouteValueDictionary route, string query) => (this.route, this.query) = (route, QueryHelpers.ParseNullableQuery(query));

    internal RouteValueDictionary Route => route;

    /// <summary>The first value of that name, or <see langword="null"/>.</summary>
    public string? this[string name] => All(name) is [var first, ..] ? first : null;

    /// <summary>Every value of that name, as in <c>?tag=a&amp;tag=b</c>.</summary>
    public IReadOnlyList<string?> All(string name) => route[name] is { } value
        ? [Convert.ToString(value, CultureInfo.InvariantCulture)]
        : query?.GetValueOrDefault(name) ?? StringValues.Empty;

    /// <summary>A value that the page can't do without. If it is missing or won't parse, the request is answered with 400.</summary>
    public T Get<T>(string name)
        where T : IParsable<T> =>
        TryParse<T>(name, out var value) ? value : throw new BadHttpRequestException($"The URL needs a value for '{name}' that is a valid {typeof(T).Name}.");

    /// <summary>A value, or the fallback if it is missing or won't parse.</summary>
    public T Get<T>(string name, T fallback)
        where T : IParsable<T> => TryParse<T>(name, out var value) ? value : fallback;

    /// <summary>An enum member by its name in any case, or the fallback.</summary>
    public T GetEnum<T>(string name, T fallback)
        where T : struct, Enum => Enum.TryParse<T>(this[name], ignoreCase: true, out var value) && Enum.IsDefined(value) ? value : fallback;

    private bool TryParse<T>(string name, out T value)
        where T : IParsable<T>
    {
        // The invariant culture would read "1,5" as fifteen.
        var text = this[name];
        return T.TryParse(text, CultureInfo.InvariantCulture, out value!) && !(value is decimal or double or float && text!.Contains(','));
    }
}
