using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>The session that a browser's cookie names. It is one user's, or the anonymous user's.</summary>
/// <param name="Id">Ends in its user's tag, unless release 0.1 made it.</param>
/// <param name="Tag">Its user's tag. Null while that is not known.</param>
/// <param name="IsFresh">Whether this very request has issued it. It is then that request's, whoever sent it.</param>
internal sealed record HeldSession(string Id, string? Tag, bool IsFresh = false)
{
    /// <summary>
    /// The id of the session that a user has in this browser. Anyone but the owner has one apart, which follows from the cookie,
    /// so that all their requests agree on it with no cookie to set, and no sign-in or sign-out needs to have been seen.
    /// </summary>
    public string For(string tag) => Tag is null || Tag == tag ? Id : UserTag.Append(UserTag.Hash($"{Id} {tag}"), tag);
}
