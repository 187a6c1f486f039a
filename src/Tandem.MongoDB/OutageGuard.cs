using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace Tandem.Mongo;

/// <summary>
/// Keeps an outage from hanging pages. The driver looks for a server for 30 seconds, and waits for an answer for ever.
/// Here a call has a few seconds, and once one has run out of them, the others fail at once until a ping is answered.
/// </summary>
internal sealed partial class OutageGuard(IMongoDatabase database, ILogger logger) : IDisposable
{
    private static readonly TimeSpan LeastPatience = TimeSpan.FromSeconds(5);

    // An app that has set its own time has said how long it wants to wait, as for an election.
    private readonly TimeSpan patience = database.Client.Settings.ServerSelectionTimeout is var chosen && chosen != MongoDefaults.ServerSelectionTimeout && chosen > LeastPatience
        ? chosen
        : LeastPatience;

    private volatile bool isDisposed;
    private int isAway;

    /// <exception cref="TimeoutException">MongoDB is away. That is also the driver's word for it.</exception>
    public async ValueTask<T> RunAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (Volatile.Read(ref isAway) == 1)
        {
            throw Away(cause: null);
        }

        try
        {
            return await WithDeadlineAsync(work, cancellationToken);
        }
        catch (Exception exception) when (exception is TimeoutException or OperationCanceledException && !cancellationToken.IsCancellationRequested)
        {
            if (Interlocked.Exchange(ref isAway, 1) == 0)
            {
                LogAway(logger, exception);
                _ = AwaitReturnAsync();
            }

            throw Away(exception);
        }
    }

    public void Dispose() => isDisposed = true;

    private static TimeoutException Away(Exception? cause) => new("MongoDB does not answer, so sessions can't be read or written. Tandem keeps trying to reach it.", cause);

    [LoggerMessage(LogLevel.Warning, "MongoDB does not answer. Reading or writing a session fails at once until it is back.")]
    private static partial void LogAway(ILogger logger, Exception exception);

    [LoggerMessage(LogLevel.Information, "MongoDB answers again.")]
    private static partial void LogBack(ILogger logger);

    private async Task<T> WithDeadlineAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellationToken)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        deadline.CancelAfter(patience);
        return await work(deadline.Token).WaitAsync(deadline.Token);
    }

    private async Task AwaitReturnAsync()
    {
        // Real time, whatever the app's clock: it paces the retries of a real network.
        using var retries = new PeriodicTimer(TimeSpan.FromMilliseconds(500));
        while (await retries.WaitForNextTickAsync() && !isDisposed)
        {
            Task ping = WithDeadlineAsync(token => database.RunCommandAsync<BsonDocument>(new BsonDocument("ping", 1), ReadPreference.Primary, token), default);
            await ping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (ping.IsCompletedSuccessfully)
            {
                Volatile.Write(ref isAway, 0);
                LogBack(logger);
                return;
            }
        }
    }
}
