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
            await RunAsync(core.Options.OnConnect, connection);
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
            await RunAsync(connection.IsAccepted ? core.Options.OnDisconnect : null, connection);
        }
        catch (Exception exception)
        {
            LogThrew(core.Logger, exception, nameof(TandemOptions.OnDisconnect));
        }
    }

    [LoggerMessage(LogLevel.Error, "The {Callback} callback threw.")]
    private static partial void LogThrew(ILogger logger, Exception exception, string callback);

    private async ValueTask RunAsync(Func<LiveConnection, IServiceProvider, Task>? callback, Connection connection)
    {
        if (callback is not null)
        {
            await using var scope = scopes.CreateAsyncScope(ScopeOwner.Of(connection));
            await callback(connection.Live, scope.ServiceProvider);
        }
    }
}
