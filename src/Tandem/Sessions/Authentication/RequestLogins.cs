using Microsoft.AspNetCore.Authentication;
using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>What the authentication schemes have found in one request so far.</summary>
internal sealed class RequestLogins
{
    /// <summary>By the name that was asked for, which may forward to another scheme. Null where the scheme found nobody.</summary>
    private readonly Dictionary<string, AuthenticationTicket?> answers = new(1);

    /// <summary>How many schemes are being asked. What they do meanwhile, such as signing out, must not ask them again.</summary>
    public int Asking { get; set; }

    /// <summary>What the default scheme found.</summary>
    public AuthenticationTicket? Default { get; set; }

    public AuthenticationTicket[] Tickets => [.. answers.Values.OfType<AuthenticationTicket>().Distinct()];

    public static RequestLogins Of(HttpContext context)
    {
        if (context.Features.Get<RequestLogins>() is not { } logins)
        {
            context.Features.Set(logins = new());
        }

        return logins;
    }

    public bool HasAsked(string scheme) => answers.ContainsKey(scheme);

    public void Note(string scheme, AuthenticationTicket? ticket) => answers[scheme] = ticket;

    /// <summary>
    /// Who is at the browser: the user of the first of these schemes that has one. Unlike <see cref="HttpContext.User"/>, that doesn't
    /// depend on the endpoint's policy. Where no scheme at all knows anyone, it is whom the app's own middleware names.
    /// </summary>
    public string? UserId(HttpContext context, IEnumerable<string> schemes) =>
        schemes.Select(answers.GetValueOrDefault).FirstOrDefault(ticket => ticket is not null) is { } first ? Caller.IdOf(first.Principal)
        : answers.Values.Any(ticket => ticket is not null) ? null
        : Caller.IdOf(context.User);
}
