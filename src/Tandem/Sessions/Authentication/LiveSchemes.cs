using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Primitives;
using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>
/// The authentication schemes by which a user can come to something live: the default one first, then those that the policies of
/// live endpoints name. Each is asked on the request that opens a transport, where it sees all that it would on any request.
/// </summary>
internal sealed class LiveSchemes(IServiceProvider services)
{
    private volatile Found? found;

    /// <summary>Whether a scheme's credentials belong to a TCP connection, and are sent only after a challenge, as Windows authentication's are.</summary>
    public static bool NeedsChallenge(AuthenticationScheme scheme) =>
        scheme.Name is "Negotiate" or "Windows" || scheme.HandlerType.Namespace == "Microsoft.AspNetCore.Authentication.Negotiate";

    public async ValueTask<AuthenticationScheme[]> GetAsync()
    {
        if (found is not { IsOutdated: false } known)
        {
            var endpoints = services.GetRequiredService<EndpointDataSource>();
            found = known = new(endpoints.GetChangeToken(), await FindAsync(endpoints));
        }

        return known.Schemes;
    }

    private async Task<AuthenticationScheme[]> FindAsync(EndpointDataSource endpoints)
    {
        if (services.GetService<IAuthenticationSchemeProvider>() is not { } schemes)
        {
            return [];
        }

        var named = new SortedSet<string>(StringComparer.Ordinal);
        await using var scope = services.CreateAsyncScope();
        if (scope.ServiceProvider.GetService<IAuthorizationPolicyProvider>() is { } policies)
        {
            foreach (var metadata in endpoints.Endpoints.Select(endpoint => endpoint.Metadata).Where(metadata => metadata.GetMetadata<LiveEndpointMetadata>() is not null))
            {
                named.UnionWith(await SchemesOfAsync(policies, metadata));
            }
        }

        var all = (await schemes.GetAllSchemesAsync()).Where(scheme => named.Contains(scheme.Name) || NeedsChallenge(scheme)).OrderBy(scheme => scheme.Name, StringComparer.Ordinal);
        return [.. all.Prepend(await schemes.GetDefaultAuthenticateSchemeAsync()).OfType<AuthenticationScheme>().Distinct()];
    }

    private static async Task<IEnumerable<string>> SchemesOfAsync(IAuthorizationPolicyProvider policies, EndpointMetadataCollection metadata)
    {
        try
        {
            return (await AuthorizationPolicy.CombineAsync(policies, metadata.GetOrderedMetadata<IAuthorizeData>(), metadata.GetOrderedMetadata<AuthorizationPolicy>()))?.AuthenticationSchemes ?? [];
        }
        catch (InvalidOperationException)
        {
            // It names a policy that doesn't exist, which fails that endpoint and must not fail the others.
            return [];
        }
    }

    private sealed record Found(IChangeToken Endpoints, AuthenticationScheme[] Schemes)
    {
        public bool IsOutdated => Endpoints.HasChanged;
    }
}
