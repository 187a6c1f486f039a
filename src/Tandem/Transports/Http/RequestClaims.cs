using Tandem.Connections;

namespace Tandem.Transports;

/// <summary>Notices when the requests of a fallback transport bring other claims than its connection has.</summary>
internal sealed class RequestClaims(Caller caller)
{
    private string known = Caller.DigestOf(caller.User);

    /// <summary>Claims that differ from the start, as a time stamp does, would have each request replace the transport.</summary>
    private bool? areSteady;

    public bool AreNews(string? digest)
    {
        if (digest is null || !(areSteady ??= digest == known) || digest == known)
        {
            return false;
        }

        // A check of the login may have found them already.
        known = Caller.DigestOf(caller.User);
        return digest != known;
    }
}
