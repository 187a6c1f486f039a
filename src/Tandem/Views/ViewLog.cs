namespace Tandem.Views;

internal static partial class ViewLog
{
    [LoggerMessage(LogLevel.Information, "Connection {Connection} may not have the page of {View}, since {Reason}. The page is told to load again.")]
    public static partial void JoinRefused(ILogger logger, string connection, string view, string reason);

    [LoggerMessage(LogLevel.Debug, "The embedded view {View} is left out of this page, since a guard refuses this user.")]
    public static partial void Withheld(ILogger logger, string view);

    [LoggerMessage(LogLevel.Error, "{Step} threw.")]
    public static partial void StepFailed(ILogger logger, Exception exception, string step);

    [LoggerMessage(LogLevel.Warning, "In {View}: {Problem} The page is right, but rows or components with one key can't keep their state apart.")]
    public static partial void DuplicateKey(ILogger logger, string view, string problem);

    [LoggerMessage(LogLevel.Warning, "The kept state of {View} is {Size} bytes, over the limit of {Limit}, so a restart would lose it. Keep less, or raise Limits.MaxKeptBytes.")]
    public static partial void KeptTooLarge(ILogger logger, string view, int size, int limit);

    [LoggerMessage(LogLevel.Warning, "Flash messages that are too long for a cookie could not pass through the session store, so the user sees only their beginning.")]
    public static partial void FlashShortened(ILogger logger, Exception exception);
}
