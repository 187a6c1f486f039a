using Tandem.Connections;

namespace Tandem.Sync;

/// <summary>
/// Settles what holds when the store's log no longer continues a replica. The side that would lose more changes wins. When
/// the replica does, its copy goes under the log's entries, so what others have confirmed meanwhile is kept too.
/// </summary>
internal sealed partial class LogRepair(Replica replica, SyncKey key, SyncServices services)
{
    /// <summary>Returns the whole log to go on with, and what is known of the loss.</summary>
    public async Task<(SyncLog Log, LogLoss Loss)> RunAsync(SyncLog? log)
    {
        var (at, marks, encode) = replica.Snapshot();
        while (true)
        {
            var (logLacks, copyLacks) = log is null ? new Divergence(marks.Count, 0) : Divergence.Between(marks, log);

            // A log that has only become shorter must not go on under its epoch.
            if (log is not null && logLacks <= copyLacks && log.Epoch != at.Epoch)
            {
                return (log, logLacks > 0 || log.HasLostEntries ? LogLoss.Certain : LogLoss.None);
            }

            var epoch = RandomId.Create();
            log = await services.Store.CreateAsync(key, epoch, encode(), log is null ? null : new(log.Epoch, log.Version));
            if (log.Epoch == epoch)
            {
                if (logLacks > 0)
                {
                    LogPutBack(services.Logger, replica.Mapping.Name);
                }

                return (log, copyLacks > 0 ? LogLoss.Certain : LogLoss.IfEntriesMiss);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The store has lost changes to a shared {Type}. This node has put them back from its copy.")]
    private static partial void LogPutBack(ILogger logger, string type);
}

/// <summary>Whether a log that a replica loads anew lacks changes that had been confirmed.</summary>
internal enum LogLoss
{
    None,

    /// <summary>Its entries were made for another snapshot, and are lost as far as this one lacks their targets.</summary>
    IfEntriesMiss,
    Certain,
}
