using System.Security.Claims;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.RateLimiting;

namespace Tandem.Connections;

/// <summary>Keeps a connection's user true: it has the app judge their credentials again, whatever the client does.</summary>
internal sealed partial class LoginWatch(Connection connection)
{
    private long judgedAt = connection.Services.Time.GetTimestamp();

    /// <summary>How many checks are wanted. The first to be wanted runs them all.</summary>
    private int wanted;

    /// <summary>A request of the client's has just been judged.</summary>
    public void Restart() => Volatile.Write(ref judgedAt, connection.Services.Time.GetTimestamp());

    /// <summary>Called about once a second.</summary>
    public void Check(long now, DateTimeOffset utcNow)
    {
        var services = connection.Services;
        var isDue = services.Time.GetElapsedTime(Volatile.Read(ref judgedAt), now) >= services.Options.RevalidationInterval;
        foreach (var login in connection.Caller.Logins)
        {
            if (connection.Outbox.Link is { Codec.CanResume: true } && login.IsDueForRenewal(utcNow, connection.Inbox.Received))
            {
                connection.Reauthenticate();
            }

            isDue |= connection.Outbox.Link is not null && login.IsInDoubt(utcNow);
        }

        if (isDue)
        {
            Revalidate();
        }
    }

    /// <summary>Starts a check, and doesn't wait for it. Safe from any thread.</summary>
    public void Revalidate()
    {
        Restart();
        if ((connection.Caller.UserId is not null || connection.Caller.Logins.Length > 0) && Interlocked.Increment(ref wanted) == 1)
        {
            ThreadPool.UnsafeQueueUserWorkItem(static watch => _ = watch.RevalidateAllAsync(), this, preferLocal: false);
        }
    }

    [LoggerMessage(LogLevel.Debug, "The login of connection {Connection} could not be confirmed, so its client must present it again.")]
    private static partial void LogUnconfirmed(ILogger logger, string connection);

    [LoggerMessage(LogLevel.Warning, "Checking the login of connection {Connection} failed, so its client must present it again.")]
    private static partial void LogFailed(ILogger logger, Exception exception, string connection);

    private async Task RevalidateAllAsync()
    {
        for (var served = Volatile.Read(ref wanted); served > 0; served = Interlocked.Add(ref wanted, -served))
        {
            var caller = connection.Caller;
            var user = await TryIdentifyAsync(caller);
            if (connection.Caller != caller)
            {
                // The client has resumed meanwhile, with a request that was judged.
            }
            else if (user is null || Caller.IdOf(user) != caller.UserId || caller.RestsOnTickets)
            {
                // Its browser may hold newer credentials than these. Until it has shown them, nothing passes either way.
                LogUnconfirmed(connection.Services.Logger, connection.Id);
                connection.Reauthenticate();
            }
            else
            {
                caller.User = user;
                connection.ReauthorizeJoins();
            }
        }
    }

    /// <summary>Whom the app would see if the client connected again now with what it brought then. Null if it would not get that far.</summary>
    private async Task<ClaimsPrincipal?> TryIdentifyAsync(Caller caller)
    {
        var services = connection.Services;
        try
        {
            var standIns = services.Provider.GetRequiredService<StandIns>();
            return await standIns.RunAsync(new ScopeOwner(caller, connection), async context =>
            {
                var endpoint = new Endpoint(null, new(new AllowAnonymousAttribute(), new DisableRateLimitingAttribute()), "A check of a login");
                return await standIns.PassesAsync(context, endpoint) ? context.User : null;
            }).AsTask().WaitAsync(services.Options.HeartbeatTimeout, services.Time);
        }
        catch (Exception exception)
        {
            LogFailed(services.Logger, exception, connection.Id);
            return null;
        }
    }
}
