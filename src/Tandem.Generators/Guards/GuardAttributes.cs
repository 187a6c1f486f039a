using Microsoft.CodeAnalysis;

namespace Tandem.Generators.Guards;

/// <summary>Tells ASP.NET Core's guard attributes from all others.</summary>
internal static class GuardAttributes
{
    private const string Authorization = "Microsoft.AspNetCore.Authorization.";

    private static readonly string[] MvcFilters =
    [
        "IFilterFactory", "IAuthorizationFilter", "IAsyncAuthorizationFilter", "IResourceFilter", "IAsyncResourceFilter",
        "IActionFilter", "IAsyncActionFilter", "IExceptionFilter", "IAsyncExceptionFilter", "IPageFilter", "IAsyncPageFilter",
    ];

    /// <summary>What the library is told of a handler: its own guards and those that it inherits, the nearest last.</summary>
    public static IEnumerable<AttributeData> Of(IMethodSymbol handler) =>
        handler.SelfAndOverridden().Reverse().SelectMany(method => method.GetAttributes()).Where(attribute => attribute.Restricts() || attribute.AllowsAnonymous() || attribute.LiftsRateLimit());

    public static IEnumerable<IMethodSymbol> SelfAndOverridden(this IMethodSymbol method)
    {
        for (var current = method; current is not null; current = current.OverriddenMethod)
        {
            yield return current;
        }
    }

    public static bool Restricts(this AttributeData attribute) => attribute.Authorizes() || attribute.LimitsRate();

    public static bool Authorizes(this AttributeData attribute) => attribute.Has(Authorization + "IAuthorizeData") || attribute.Has(Authorization + "IAuthorizationRequirementData");

    public static bool AllowsAnonymous(this AttributeData attribute) => attribute.Has(Authorization + "IAllowAnonymous");

    public static bool LimitsRate(this AttributeData attribute) => attribute.AttributeClass.Is("Microsoft.AspNetCore.RateLimiting.EnableRateLimitingAttribute");

    public static bool RequiresHost(this AttributeData attribute) => attribute.Has("Microsoft.AspNetCore.Routing.IHostMetadata");

    /// <summary>Only MVC runs these. The size limits are filters too, but routing applies them as metadata.</summary>
    public static bool IsMvcFilter(this AttributeData attribute) =>
        MvcFilters.Any(name => attribute.Has("Microsoft.AspNetCore.Mvc.Filters." + name))
        && !attribute.AttributeClass!.AllInterfaces.Any(other => other.ContainingNamespace.ToDisplayString() == "Microsoft.AspNetCore.Http.Metadata")
        && !attribute.AttributeClass.Is("Microsoft.AspNetCore.Mvc.ResponseCacheAttribute");

    private static bool LiftsRateLimit(this AttributeData attribute) => attribute.AttributeClass.Is("Microsoft.AspNetCore.RateLimiting.DisableRateLimitingAttribute");

    private static bool Has(this AttributeData attribute, string interfaceName) => attribute.AttributeClass?.Interface(interfaceName) is not null;
}
