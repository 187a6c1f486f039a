using System.Security.Claims;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.RateLimiting;
using Tandem.Connections;

namespace Tandem.Guards;

/// <summary>Applies the app's own guards to what a client asks for over a connection.</summary>
internal sealed partial class Gate(StandIns standIns, IEnumerable<FilterType> appFilters, IOptions<RateLimiterOptions> rateLimits, ILogger<Gate> logger)
{
    private static readonly Failure TooOften = new(Failure.Limit, "This was asked for too often. Try again later.");
    private static readonly Failure Forbidden = new(Failure.Unauthorized, "This user may not do that.");

    private readonly FilterType[] appFilters = [.. appFilters];

    public ILogger Logger => logger;

    public StandIns StandIns => standIns;

    /// <summary>Whether the app limits the rate of all its requests.</summary>
    public bool LimitsAll => rateLimits.Value.GlobalLimiter is not null;

    public static bool IsLimited(EndpointMetadataCollection? metadata) =>
        metadata?.GetMetadata<EnableRateLimitingAttribute>() is not null && metadata.GetMetadata<DisableRateLimitingAttribute>() is null;

    /// <summary>Those attributes of a handler or a class that guard it, if it has any.</summary>
    public static EndpointMetadataCollection? GuardOf(object[] attributes) =>
        attributes.Where(attribute => attribute is IAuthorizeData or IAuthorizationRequirementData or IAllowAnonymous or EnableRateLimitingAttribute or DisableRateLimitingAttribute)
            .ToArray() is [_, ..] guards ? new(guards) : null;

    public FilterType[] FiltersAt(Endpoint? endpoint) => endpoint?.Metadata.GetOrderedMetadata<FilterType>() is [_, ..] own ? [.. appFilters, .. own] : appFilters;

    /// <summary>The user as the endpoint's policy sees them, or null if it refuses them.</summary>
    public ValueTask<ClaimsPrincipal?> AuthorizeAsync(IScopeOwner who, Place place) => standIns.RunAsync(who, async context =>
    {
        place.ApplyTo(context);
        return await EndpointPolicy.AdmitsAsync(context, place.Endpoint!.Metadata) ? context.User : null;
    });

    /// <summary>Like <see cref="AuthorizeAsync(IScopeOwner, Place)"/>, for the guard of something inside an endpoint: a handler, a component or an embedded view.</summary>
    public ValueTask<ClaimsPrincipal?> AuthorizeAsync(IScopeOwner who, Place place, EndpointMetadataCollection guard) => standIns.RunAsync(who, async context =>
    {
        place.ApplyTo(context);
        return await EndpointPolicy.AdmitsAsync(context, guard, withFallback: false) ? context.User : null;
    });

    /// <summary>Why an event may not run its handler, if it may not.</summary>
    public async ValueTask<Failure?> JudgeEventAsync(IStepOwner who, string name, EndpointMetadataCollection guard) =>
        await AuthorizeAsync(who, who.Place, guard) is null
            ? new(Failure.Unauthorized, $"This user may not send '{name}'.")
            : await CountAsync(who, who.Place, guard);

    /// <summary>Counts one use against the rate limit that a guard names, if it names one. Returns the refusal, if there is one.</summary>
    public ValueTask<Failure?> CountAsync(IScopeOwner who, Place place, EndpointMetadataCollection guard) => IsLimited(guard)
        ? SendAsync(who, place, new(null, new(guard.GetMetadata<EnableRateLimitingAttribute>()!, new AllowAnonymousAttribute()), place.Endpoint?.DisplayName), TooOften)
        : default;

    /// <summary>
    /// Has a client pass an endpoint's rate limit and its endpoint filters, where it has any. Their state lives in the app's
    /// middleware, so a stand-in goes through all of that. Returns the refusal, if there is one.
    /// </summary>
    /// <param name="who">The client, whom the endpoint's authorization has let in.</param>
    /// <param name="place">The endpoint. If it is not one of Tandem's, its filters can't run without its handler, and don't.</param>
    /// <param name="counts">Whether this is a use that the rate limiter is to count.</param>
    public ValueTask<Failure?> PassAsync(IScopeOwner who, Place place, bool counts)
    {
        var endpoint = place.Endpoint!;
        var hasFilters = endpoint.Metadata.GetMetadata<LiveEndpointMetadata>() is { HasFilters: true };
        return counts || hasFilters
            ? SendAsync(who, place, StandIns.Copy(endpoint, hasFilters ? endpoint.RequestDelegate! : StandIns.ReachAsync, counts ? [] : [new DisableRateLimitingAttribute()]), hasFilters ? null : TooOften)
            : default;
    }

    [LoggerMessage(LogLevel.Debug, "The app's middleware or an endpoint filter answered {Status} to a client that asked for {Endpoint} over its connection.")]
    private static partial void LogStopped(ILogger logger, int status, string? endpoint);

    private ValueTask<Failure?> SendAsync(IScopeOwner who, Place place, Endpoint endpoint, Failure? refusal) => standIns.RunAsync(who, async context =>
    {
        place.ApplyTo(context);
        if (await standIns.PassesAsync(context, endpoint))
        {
            return null;
        }

        var status = context.Response.StatusCode;
        LogStopped(logger, status, endpoint.DisplayName);
        return refusal ?? (status == StatusCodes.Status429TooManyRequests || status == rateLimits.Value.RejectionStatusCode ? TooOften : Forbidden);
    });
}
