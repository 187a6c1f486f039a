namespace Tandem.Connections;

/// <summary>Notices a connection's silence. One timer checks them all, so a message costs a flag and no clock reading.</summary>
internal sealed class Heartbeat(Connection connection)
{
    private volatile bool heard;
    private long silentSince = connection.Services.Time.GetTimestamp();
    private long pingedAt;

    public long SilentSince => Volatile.Read(ref silentSince);

    public void Heard() => heard = true;

    /// <summary>The transport came or went, so the timeout or the grace period starts now.</summary>
    public void Restart()
    {
        heard = false;
        Volatile.Write(ref silentSince, connection.Services.Time.GetTimestamp());
    }

    public void Check(long now, DateTimeOffset utcNow)
    {
        var (options, time) = (connection.Services.Options, connection.Services.Time);
        connection.Logins.Check(now, utcNow);
        var link = connection.Outbox.Link;
        if (heard)
        {
            heard = false;
            Volatile.Write(ref silentSince, now);
            return;
        }

        connection.Outbox.Shrink();
        var silence = time.GetElapsedTime(SilentSince, now);
        if (link is null)
        {
            if (silence >= options.GracePeriod)
            {
                connection.Close(CloseReason.Timeout);
            }
        }
        else if (!link.Codec.CanResume)
        {
            // Its protocol has no ping of ours, so its socket watches for silence by itself.
            return;
        }
        else if (silence >= options.HeartbeatTimeout)
        {
            link.Abort();
        }
        else if (silence >= options.HeartbeatInterval && (pingedAt == 0 || time.GetElapsedTime(pingedAt, now) >= options.HeartbeatInterval))
        {
            pingedAt = now;
            connection.Outbox.Ping();
        }
    }
}
