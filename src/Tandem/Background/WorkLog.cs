namespace Tandem.Background;

internal static partial class WorkLog
{
    [LoggerMessage(LogLevel.Error, "Work that {Owner} started threw.", EventName = "WorkFailed")]
    public static partial void Failed(ILogger logger, Exception exception, string owner);
}
