namespace Tandem.Connections;

/// <summary>Why a connection ends.</summary>
/// <param name="Code">Names the reason on the wire.</param>
/// <param name="Message">Safe to show to the user.</param>
/// <param name="Reconnect">Whether the client should open a new connection.</param>
internal sealed record CloseReason(string Code, string Message, bool Reconnect)
{
    public static readonly CloseReason Goodbye = new("goodbye", "The client left.", Reconnect: false);
    public static readonly CloseReason Restart = new("restart", "The server is restarting.", Reconnect: true);
    public static readonly CloseReason Timeout = new("timeout", "The client was silent for too long.", Reconnect: true);
    public static readonly CloseReason TooSlow = new("too-slow", "The client did not read its messages in time.", Reconnect: true);
    public static readonly CloseReason Overloaded = new("overloaded", "The server has too many connections.", Reconnect: true);
    public static readonly CloseReason TooDense = new("too-large", "A message held more values than the server has room for.", Reconnect: true);
    public static readonly CloseReason SignedOut = new("signed-out", "You have signed out, or your login has expired.", Reconnect: false);
    public static readonly CloseReason LostKeys = new(Failure.Unauthorized, "The server can no longer read your login. Sign in again.", Reconnect: false);
    public static readonly CloseReason Renewed = new("renewed", "A sign-in has given this browser a new session.", Reconnect: false);

    public static CloseReason Refused(string message) => new("refused", message, Reconnect: false);

    public static CloseReason ByApp(string? message) => new("closed", message ?? "The server closed the connection.", Reconnect: false);

    public static CloseReason TooLarge(int limit) => new("too-large", $"A message was over the limit of {limit} bytes.", Reconnect: true);

    public static CloseReason Protocol(string problem) => new("protocol", problem, Reconnect: true);
}
