namespace Tandem.Connections;

/// <summary>Why a join ends.</summary>
/// <param name="Code">Names the reason on the wire.</param>
/// <param name="Message">Safe to show to the user.</param>
/// <param name="Rejoin">Whether the client should join again.</param>
/// <param name="TellsClient">False where the client knows already.</param>
internal sealed record JoinEnd(string Code, string Message, bool Rejoin = false, bool TellsClient = true)
{
    public static readonly JoinEnd Left = new("left", "The client left.", TellsClient: false);
    public static readonly JoinEnd Refused = new("refused", "The join was refused.", TellsClient: false);
    public static readonly JoinEnd Disconnected = new("disconnected", "The connection ended.", TellsClient: false);
    public static readonly JoinEnd Unauthorized = new(Failure.Unauthorized, "This user is no longer allowed here.");
    public static readonly JoinEnd Unjudged = new(Failure.Error, "The user's rights could not be checked.", Rejoin: true);
    public static readonly JoinEnd Overloaded = new("overloaded", "Messages arrived faster than they were handled.", Rejoin: true);
}
