using System.Net;

namespace Tandem.Redis;

/// <summary>
/// Asks the sentinels where the primary is. Only they know: after a planned failover the old primary goes on taking
/// writes for some seconds, all of which are lost when it is made a replica.
/// </summary>
internal sealed partial class Sentinels(IConnectionMultiplexer multiplexer, string service, ILogger logger)
{
    private readonly Poll<(EndPoint? Primary, Exception? Failure)> poll = new();
    private bool hasWarned;

    public IConnectionMultiplexer Multiplexer => multiplexer;

    /// <summary>The address that most of them give.</summary>
    public async Task<EndPoint?> AskAsync(TimeSpan patience)
    {
        var answers = (await poll.TakeAsync(multiplexer.GetEndPoints(), AskAsync, patience)).Values;
        var named = answers.Select(answer => answer.Primary).OfType<EndPoint>().GroupBy(server => server).MaxBy(votes => votes.Count())?.Key;
        if (named is null && answers.Count > 0 && !hasWarned)
        {
            LogUnknown(logger, answers.Select(answer => answer.Failure).OfType<Exception>().FirstOrDefault(), service);
        }

        hasWarned = named is null && (hasWarned || answers.Count > 0);
        return named;
    }

    [LoggerMessage(LogLevel.Warning, "No Redis sentinel names a primary for '{Service}', so a failover can't be followed. Check that they run, and the serviceName in the connection string.")]
    private static partial void LogUnknown(ILogger logger, Exception? exception, string service);

    private async Task<(EndPoint?, Exception?)> AskAsync(EndPoint sentinel)
    {
        try
        {
            return (await multiplexer.GetServer(sentinel).SentinelGetMasterAddressByNameAsync(service), null);
        }
        catch (Exception exception)
        {
            return (null, exception);
        }
    }
}
