using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>Stands in front of ASP.NET Core's authentication service, so that sessions follow their users with no call from the app.</summary>
internal sealed class WatchedAuthentication(IAuthenticationService inner, IAuthenticationSchemeProvider schemes, SignIns signIns) : IAuthenticationService
{
    /// <summary>Works before <c>AddAuthentication</c> and after it, and registers nothing that makes an app without it look as if it had it.</summary>
    public static void Add(IServiceCollection services)
    {
        var inner = services.LastOrDefault(IsService) ?? new ServiceCollection().AddAuthenticationCore().Last(IsService);
        services.Remove(inner);
        services.AddScoped<IAuthenticationService>(provider => provider.GetService<IAuthenticationSchemeProvider>() is { } schemes
            ? new WatchedAuthentication(Create(inner, provider), schemes, provider.GetRequiredService<SignIns>())
            : null!);

        static bool IsService(ServiceDescriptor service) => service.ServiceType == typeof(IAuthenticationService) && !service.IsKeyedService;
    }

    public async Task<AuthenticateResult> AuthenticateAsync(HttpContext context, string? scheme)
    {
        var standard = (await schemes.GetDefaultAuthenticateSchemeAsync())?.Name;
        scheme ??= standard;
        if (scheme is null)
        {
            return await inner.AuthenticateAsync(context, scheme);
        }

        if (context.Features.Get<Caller>() is { } caller)
        {
            return await AuthenticateStandInAsync(context, scheme, caller);
        }

        var logins = RequestLogins.Of(context);
        var isFirst = !logins.HasAsked(scheme);
        AuthenticateResult result;
        try
        {
            logins.Asking++;
            result = await inner.AuthenticateAsync(context, scheme);
        }
        finally
        {
            logins.Asking--;
        }

        logins.Note(scheme, result.Ticket);
        if (isFirst && scheme == standard && result.Ticket is { } ticket)
        {
            logins.Default = ticket;
            await signIns.FoundAsync(context, Caller.IdOf(ticket.Principal));
        }

        return result;
    }

    public Task ChallengeAsync(HttpContext context, string? scheme, AuthenticationProperties? properties) => inner.ChallengeAsync(context, scheme, properties);

    public Task ForbidAsync(HttpContext context, string? scheme, AuthenticationProperties? properties) => inner.ForbidAsync(context, scheme, properties);

    public async Task SignInAsync(HttpContext context, string? scheme, ClaimsPrincipal principal, AuthenticationProperties? properties)
    {
        // First, since some schemes answer a sign-in with a body, after which no cookie can be set.
        await signIns.SigningInAsync(context, scheme ?? (await schemes.GetDefaultSignInSchemeAsync())?.Name, principal);
        await inner.SignInAsync(context, scheme, principal, properties);
    }

    public async Task SignOutAsync(HttpContext context, string? scheme, AuthenticationProperties? properties)
    {
        await inner.SignOutAsync(context, scheme, properties);
        await signIns.SignedOutAsync(context, scheme ?? (await schemes.GetDefaultSignOutSchemeAsync())?.Name);
    }

    private static IAuthenticationService Create(ServiceDescriptor service, IServiceProvider provider) => (IAuthenticationService)(
        service.ImplementationInstance ?? service.ImplementationFactory?.Invoke(provider) ?? ActivatorUtilities.CreateInstance(provider, service.ImplementationType!));

    /// <summary>A scheme that finds nothing in a copy of the request is taken at what it found in the request itself.</summary>
    private async Task<AuthenticateResult> AuthenticateStandInAsync(HttpContext context, string scheme, Caller caller)
    {
        var result = await schemes.GetSchemeAsync(scheme) is { } known && LiveSchemes.NeedsChallenge(known)
            ? AuthenticateResult.NoResult()
            : await inner.AuthenticateAsync(context, scheme);
        if (result.None && Array.Find(caller.Tickets, ticket => ticket.AuthenticationScheme == scheme) is { } earlier)
        {
            (caller.RestsOnTickets, result) = (true, AuthenticateResult.Success(earlier));
        }

        // A sign-out of this scheme, or the end of this login, now concerns the connection.
        if (result.Ticket is { } ticket)
        {
            caller.Add(new(ticket));
        }

        return result;
    }
}
