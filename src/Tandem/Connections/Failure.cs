namespace Tandem.Connections;

/// <summary>Why one event or join failed, as the client hears it.</summary>
/// <param name="Code">One of the constants below.</param>
/// <param name="Message">Safe to show to the user.</param>
/// <param name="Detail">A stack trace, in Development only.</param>
internal sealed record Failure(string Code, string Message, string? Detail = null)
{
    public const string UnknownEvent = "unknown-event";
    public const string Invalid = "invalid";
    public const string Error = "error";
    public const string Gone = "gone";
    public const string Limit = "limit";
    public const string Unauthorized = "unauthorized";
    public const string UnknownOutcome = "unknown-outcome";
    public const string Cancelled = "cancelled";
    public const string Outdated = "outdated";

    public static readonly Failure Ended = new(Gone, "What this was sent to has ended.");
    public static readonly Failure NoRoom = new(Limit, "The server has no room for this just now. Try again.");

    /// <summary>What a page's notice says, if there are words that were written for the user.</summary>
    public string? Notice { get; init; }

    /// <summary>Describes an exception from app code. Its text and stack leave the server in Development only.</summary>
    public static Failure From(Exception exception, string what, bool isDevelopment)
    {
        var notice = (exception as LiveException)?.Message;
        return isDevelopment
            ? new(Error, $"{what} threw {exception.GetType().Name}: {exception.Message}", exception.ToString()) { Notice = notice }
            : new(Error, $"{what} failed on the server.") { Notice = notice };
    }
}
