using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;

namespace Tandem.Guards;

/// <summary>The steps of ASP.NET Core's authorization middleware, without its challenge.</summary>
internal static partial class EndpointPolicy
{
    /// <param name="context">A stand-in. A policy that names schemes replaces its user.</param>
    /// <param name="metadata">What asks for authorization.</param>
    /// <param name="withFallback">Whether the app's fallback policy holds if nothing else does, as it does for an endpoint.</param>
    public static async ValueTask<bool> AdmitsAsync(HttpContext context, EndpointMetadataCollection metadata, bool withFallback = true)
    {
        var (asked, built) = (metadata.GetOrderedMetadata<IAuthorizeData>(), metadata.GetOrderedMetadata<AuthorizationPolicy>());
        var requirements = metadata.GetOrderedMetadata<IAuthorizationRequirementData>().SelectMany(data => data.GetRequirements()).ToArray();
        var isOpen = metadata.GetMetadata<IAllowAnonymous>() is not null;
        var services = context.RequestServices;
        if (services.GetService<IAuthorizationPolicyProvider>() is not { } policies || services.GetService<IPolicyEvaluator>() is not { } evaluator)
        {
            if (isOpen || (asked, built, requirements) is ([], [], []))
            {
                return true;
            }

            LogNoServices(services.GetRequiredService<ILogger<Gate>>());
            return false;
        }

        var policy = withFallback || asked.Count > 0 ? await AuthorizationPolicy.CombineAsync(policies, asked, built) : null;
        if (requirements is not [])
        {
            var required = new AuthorizationPolicy(requirements, []);
            policy = policy is null ? required : AuthorizationPolicy.Combine(policy, required);
        }

        if (policy is null)
        {
            return true;
        }

        var authentication = await evaluator.AuthenticateAsync(policy, context);
        return isOpen || (await evaluator.AuthorizeAsync(policy, authentication, context, context)).Succeeded;
    }

    [LoggerMessage(LogLevel.Error, "Something live asks for authorization, but the app has none, so it is refused to everyone. Call builder.Services.AddAuthorization().")]
    private static partial void LogNoServices(ILogger logger);
}
