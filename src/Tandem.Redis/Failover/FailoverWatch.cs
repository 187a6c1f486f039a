using System.Net;

namespace Tandem.Redis;

/// <summary>Keeps the connection on the primaries. Redis tells no client of a failover, so this asks twice a second.</summary>
internal sealed partial class FailoverWatch : IDisposable
{
    private readonly RedisConnection redis;
    private readonly PrimaryFinder? finder;
    private readonly ILogger logger;

    // Real time, whatever the app's clock: it watches a real network.
    private readonly PeriodicTimer ticks = new(TimeSpan.FromMilliseconds(500));
    private RoleSurvey survey;
    private volatile bool isDisposed;

    /// <param name="redis">The connection.</param>
    /// <param name="logger">Is told of each failover.</param>
    /// <param name="finder">Null for the app's own multiplexer, which can be corrected but not replaced.</param>
    public FailoverWatch(RedisConnection redis, ILogger<FailoverWatch> logger, PrimaryFinder? finder = null)
    {
        (this.redis, this.logger, this.finder) = (redis, logger, finder);
        survey = new(redis.Multiplexer);
        using (ExecutionContext.SuppressFlow())
        {
            _ = Task.Run(WatchAsync);
        }
    }

    public void Dispose()
    {
        isDisposed = true;
        ticks.Dispose();
    }

    [LoggerMessage(LogLevel.Warning, "Redis has failed over, and this node now writes to {Servers}. Subscribers are told of a gap. Writes that had not been replicated are lost.")]
    private static partial void LogMoved(ILogger logger, string servers);

    [LoggerMessage(LogLevel.Warning, "No Redis primary answers ({Servers}). What needs other nodes fails at once until one does.")]
    private static partial void LogUseless(ILogger logger, string servers);

    [LoggerMessage(LogLevel.Warning, "The Redis servers could not be asked for their roles, so a failover may go unnoticed. This is tried again.")]
    private static partial void LogFailed(ILogger logger, Exception exception);

    private static string NamesOf(IEnumerable<EndPoint> servers) => string.Join(", ", servers.Select(EndPointCollection.ToString));

    private async Task WatchAsync()
    {
        var isFailing = false;
        do
        {
            try
            {
                await LookAsync();
                isFailing = false;
            }
            catch (Exception exception)
            {
                // At shutdown, the multiplexer may be disposed of under it.
                if (!isFailing && !isDisposed)
                {
                    LogFailed(logger, exception);
                }

                isFailing = true;
            }
        }
        while (await ticks.WaitForNextTickAsync());

        await (finder?.CloseAsync() ?? Task.CompletedTask);
    }

    private async Task LookAsync()
    {
        var hasMoved = await survey.TakeAsync();
        var layout = survey.Layout;
        if (layout.IsUseless && !redis.Layout.IsUseless)
        {
            LogUseless(logger, string.Join(", ", layout.Roles.Select(entry => $"{EndPointCollection.ToString(entry.Key)}: {entry.Value}")));
        }

        redis.Layout = layout;
        var next = finder is null ? null
            : layout.Cluster is null ? await finder.FindAsync(survey.Multiplexer, layout.Best, RoleSurvey.Patience)
            : hasMoved ? await finder.ConnectToClusterAsync(layout)
            : null;
        if (next is not null)
        {
            LogMoved(logger, NamesOf(layout.Cluster is null ? next.GetEndPoints() : layout.Primaries));
            survey = new(next, layout.Cluster is null ? null : layout.Primaries);
            finder!.Retire(redis.Exchange(next));
        }
        else if (hasMoved)
        {
            LogMoved(logger, NamesOf(layout.Primaries));
            redis.ReportMove();
        }
    }
}
