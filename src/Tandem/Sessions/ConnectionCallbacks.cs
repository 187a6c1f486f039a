using Tandem.Connections;

namespace Tandem.Sessions;

/// <summary>Runs the app's connect and disconnect callbacks.</summary>
internal sealed partial class ConnectionCallbacks(ConnectionServices core, IServiceScopeFactory scopes) : IConnectionObserver
{
    public async ValueTask OpenedAsync(Connection connection)
    {
        if (connection.Outbox.Closing is not null)
        {
            return;
        }

        try
        {
            if (!await EndsInTimeAsync(RunAsync(core.Options.OnConnect, connection).AsTask(), nameof(TandemOptions.OnConnect), connection.Closed))
            {
                connection.Close(new("error", "Connecting took too long on the server.", Reconnect: true));
            }
        }
        catch (LiveException refusal)
        {
            connection.Close(CloseReason.Refused(refusal.Message));
        }
        catch (Exception exception)
        {
            LogThrew(core.Logger, exception, nameof(TandemOptions.OnConnect));
            connection.Close(new("error", Failure.From(exception, "Connecting", core.IsDevelopment).Message, Reconnect: true));
        }

        connection.IsAccepted = connection.Outbox.Closing is null;
    }

    public async ValueTask ClosedAsync(Connection connection)
    {
        try
        {
            await EndsInTimeAsync(RunAsync(connection.IsAccepted ? core.Options.OnDisconnect : null, connection).AsTask(), nameof(TandemOptions.OnDisconnect), default);
        }
        catch (Exception exception)
        {
            LogThrew(core.Logger, exception, nameof(TandemOptions.OnDisconnect));
        }
    }

    [LoggerMessage(LogLevel.Error, "The {Callback} callback threw.")]
    private static partial void LogThrew(ILogger logger, Exception exception, string callback);

    [LoggerMessage(LogLevel.Error, "The {Callback} callback had not returned after {Timeout}, so its connection was ended without it. Give what it awaits a timeout.")]
    private static partial void LogHung(ILogger logger, string callback, TimeSpan timeout);

    /// <summary>Throws what the callback throws in time. Waiting for longer would keep the connection, and hold up a shutdown.</summary>
    private async ValueTask<bool> EndsInTimeAsync(Task running, string callback, CancellationToken closed)
    {
        await running.WaitAsync(core.Options.HeartbeatTimeout, core.Time, closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (running.IsCompleted)
        {
            await running;
            return true;
        }

        if (!closed.IsCancellationRequested)
        {
            LogHung(core.Logger, callback, core.Options.HeartbeatTimeout);
        }

        _ = running.ContinueWith(late => LogThrew(core.Logger, late.Exception!, callback), CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
        return false;
    }

    private async ValueTask RunAsync(Func<LiveConnection, IServiceProvider, Task>? callback, Connection connection)
    {
        if (callback is not null)
        {
            await using var scope = scopes.CreateAsyncScope(ScopeOwner.Of(connection));
            await callback(connection.Live, scope.ServiceProvider);
        }
    }
}
