using Microsoft.AspNetCore.Authentication;

namespace Tandem.Connections;

/// <summary>What a connection needs to know of an authentication ticket: which sign-out ends it, and when it runs out.</summary>
internal sealed class Login(AuthenticationTicket ticket)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);

    private long receivedAtHalfTime = -1;
    private bool wasYoung;
    private bool hasLapsed;
    private DateTimeOffset? doubtedFrom = ticket.Properties.ExpiresUtc;

    public string Scheme { get; } = ticket.AuthenticationScheme;

    public DateTimeOffset? Issued { get; } = ticket.Properties.IssuedUtc;

    public DateTimeOffset? Expires { get; } = ticket.Properties.ExpiresUtc;

    private DateTimeOffset? HalfTime => Issued + ((Expires - Issued) / 2);

    /// <summary>
    /// Whether the client should now present its credentials again, which is so at most twice. Once if the user does something
    /// in the second half of the login's life, since a sliding cookie takes a request to renew. And once at its end.
    /// </summary>
    public bool IsDueForRenewal(DateTimeOffset now, long received)
    {
        if (Expires <= now && !hasLapsed)
        {
            return hasLapsed = true;
        }

        // A login that came in its second half has had its request.
        if (now < HalfTime)
        {
            (wasYoung, receivedAtHalfTime) = (true, received);
            return false;
        }

        var isDue = wasYoung && received != receivedAtHalfTime;
        wasYoung &= !isDue;
        return isDue;
    }

    /// <summary>
    /// Whether its scheme should be asked if it still holds. A scheme may accept a login past its end, as one for tokens does
    /// within its clock skew, and doesn't say for how long. So it is asked again, ever less often.
    /// </summary>
    public bool IsInDoubt(DateTimeOffset now)
    {
        if (!(doubtedFrom <= now))
        {
            return false;
        }

        var pause = (now - Expires!.Value) / 16;
        doubtedFrom = now + (pause > ShortestPause ? pause : ShortestPause);
        return true;
    }
}
