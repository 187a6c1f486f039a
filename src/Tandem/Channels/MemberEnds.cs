using Tandem.Connections;

namespace Tandem.Channels;

/// <summary>The ways in which a membership is refused or ends, as the client and the app hear of them.</summary>
internal static class MemberEnds
{
    public const string UnknownChannel = "unknown-channel";
    public const string Refused = "refused";

    public static readonly JoinEnd Rejoined = new("rejoined", "The connection joined this channel again.");
    public static readonly JoinEnd Crashed = new("crashed", "The channel failed on the server.", Rejoin: true);
    public static readonly JoinEnd TooSlow = new("too-slow", "The client did not read the channel's messages in time.", Rejoin: true);

    public static JoinEnd Closed(string reason) => new("closed", reason);

    public static LeaveReason ReasonOf(JoinEnd end) => end.Code switch
    {
        "left" => LeaveReason.Left,
        "rejoined" => LeaveReason.Rejoined,
        "closed" or Failure.Unauthorized => LeaveReason.Closed,
        "crashed" or Failure.Error => LeaveReason.Crashed,
        "too-slow" or "overloaded" => LeaveReason.TooSlow,
        _ => LeaveReason.Disconnected,
    };
}
