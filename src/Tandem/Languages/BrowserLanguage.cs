using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Localization;

namespace Tandem.Languages;

/// <summary>The language that a user's browser is set to. They may type numbers in its way, whatever language the page is in.</summary>
internal static partial class BrowserLanguage
{
    /// <summary>The <c>Accept-Language</c> header, unless the request's culture was chosen on purpose, as by a cookie or the URL.</summary>
    public static string? Of(HttpContext context) => context.Features.Get<IRequestCultureFeature>()?.Provider is null or AcceptLanguageHeaderRequestCultureProvider
        ? context.Request.Headers.AcceptLanguage
        : default(string);

    /// <summary>How the header's first language writes numbers. Null if this process doesn't know it, as under invariant globalization.</summary>
    public static NumberFormatInfo? NumbersOf(string header) => FirstLanguage().Match(header) is { Success: true, Value: var name, Groups: var groups }
        ? Find(name) ?? Find(groups["language"].Value) ?? (groups["language"].Value == "en" ? NumberFormatInfo.InvariantInfo : null)
        : NumberFormatInfo.CurrentInfo;

    private static NumberFormatInfo? Find(string name)
    {
        try
        {
            return CultureInfo.GetCultureInfo(name, predefinedOnly: true).NumberFormat;
        }
        catch (CultureNotFoundException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^(?<language>[a-z]{2,3})(-[A-Za-z]{4})?(-[A-Za-z]{2}|-[0-9]{3})?\b")]
    private static partial Regex FirstLanguage();
}
