using System.Diagnostics;
using System.Net;

namespace Tandem.Redis;

/// <summary>The way to Redis: it names keys and channels, and turns every kind of outage into a prompt <see cref="BackplaneException"/>.</summary>
internal sealed partial class RedisConnection : IDisposable
{
    private static readonly TimeSpan TimeToConnect = TimeSpan.FromSeconds(5);

    private readonly string prefix;
    private readonly ILogger logger;
    private readonly Lock gate = new();
    private volatile Line line;
    private bool? isCluster;
    private bool isDisposed;

    public RedisConnection(IConnectionMultiplexer multiplexer, bool ownsMultiplexer, string prefix, ILogger<RedisConnection> logger)
    {
        (OwnsMultiplexer, this.prefix, this.logger) = (ownsMultiplexer, prefix, logger);
        Refusals = new(logger);
        line = Attach(multiplexer);
        if (!multiplexer.IsConnected)
        {
            LogAway(logger, string.Join(", ", multiplexer.GetEndPoints().Select(EndPointCollection.ToString)), ConnectionFailureType.UnableToConnect);
        }
    }

    /// <summary>The connection to a server has failed, or with null, to all.</summary>
    public event Action<EndPoint?>? Lost;

    /// <summary>Commands go to another primary from now on. It may lack the last writes, and other nodes may have gone there sooner.</summary>
    public event Action? Moved;

    /// <summary>A failover may replace it.</summary>
    public IConnectionMultiplexer Multiplexer => line.Multiplexer;

    public bool OwnsMultiplexer { get; }

    public RedisLayout Layout { get; set; } = RedisLayout.Unknown;

    public Refusals Refusals { get; }

    /// <summary>If not, a command fails at once. An app's own multiplexer would hold it back until it times out.</summary>
    public bool IsReachable => Multiplexer.IsConnected && !Layout.IsUseless;

    /// <summary>Reads a connection string, with defaults under which an outage fails fast and ends by itself.</summary>
    public static ConfigurationOptions Configure(string connectionString)
    {
        if (string.IsNullOrWhiteSpace(connectionString) || connectionString.Split(',')[0].Contains("://", StringComparison.Ordinal))
        {
            throw new ArgumentException("UseRedis needs a connection string of the form 'host:6379,password=...,ssl=true'. It can't be empty or a URL.", nameof(connectionString));
        }

        // The last mention of a setting counts. Keep-alives are how a silent loss is noticed.
        var configuration = ConfigurationOptions.Parse($"abortConnect=false,keepAlive=5,connectRetry=1,{connectionString}");
        configuration.BacklogPolicy = BacklogPolicy.FailFast;
        configuration.ReconnectRetryPolicy = new LinearRetry(500);
        return configuration.EndPoints.Count > 0
            ? configuration
            : throw new ArgumentException("The Redis connection string names no server. Start it with one, as in 'localhost:6379'.", nameof(connectionString));
    }

    /// <summary>Redis shares its channels between its databases, so the name tells them apart.</summary>
    public static string ChannelName(string prefix, TopicKey topic, int database) => $"{prefix}{{{topic}}}{(database > 0 ? database : null)}";

    /// <summary>The keys of one entity share what stands in braces, and so a slot of Redis Cluster: a script may use them together.</summary>
    public RedisKey Key(string kind, string name, string part = "") => $"{prefix}{{{kind}:{name}}}{part}";

    /// <summary>Call it while connected, since a cluster has other commands for its channels.</summary>
    public RedisChannel Channel(TopicKey topic)
    {
        var name = ChannelName(prefix, topic, line.Database.Database);

        // A sharded channel lives on one server, which is what lets a subscriber know when it has missed something.
        isCluster ??= (Array.Find(Multiplexer.GetServers(), server => server.IsConnected) ?? throw Away()).ServerType == ServerType.Cluster;
        return isCluster.Value ? RedisChannel.Sharded(name) : RedisChannel.Literal(name);
    }

    public Task<ChannelMessageQueue> SubscribeAsync(ISubscriber subscriber, RedisChannel channel) => RunAsync("a subscription", channel.ToString(), async _ =>
    {
        // A new multiplexer counts as connected a moment before its connection for subscriptions is, which is no outage.
        while (Stopwatch.GetElapsedTime(line.Since) < TimeToConnect && subscriber.Multiplexer.IsConnected && !subscriber.IsConnected(channel))
        {
            await Task.Delay(10);
        }

        // On a primary, since only there does a publisher learn whether anybody listens.
        return subscriber.IsConnected(channel) ? await subscriber.SubscribeAsync(channel, CommandFlags.DemandMaster) : throw Away();
    }, default);

    /// <summary>Sends its commands before it returns, so calls keep their order.</summary>
    public Task<T> RunAsync<T>(Func<IDatabase, Task<T>> commands, CancellationToken cancellationToken = default) => RunAsync(default(RedisKey), commands, cancellationToken);

    /// <summary>The same for commands on a key, which also fail at once while its shard hangs.</summary>
    public Task<T> RunAsync<T>(RedisKey key, Func<IDatabase, Task<T>> commands, CancellationToken cancellationToken = default) =>
        RunAsync("a command", key, commands, cancellationToken);

    public Task<RedisResult> EvaluateAsync(string script, RedisKey[] keys, RedisValue[] values, CancellationToken cancellationToken = default) =>
        RunAsync(keys[0], database => database.ScriptEvaluateAsync(script, keys, values, CommandFlags.DemandMaster), cancellationToken);

    public static BackplaneException Away() => new("Redis can't be reached, so neither can the other nodes. Tandem keeps trying to connect.");

    /// <summary>Goes over to another multiplexer, and returns the one that is left to close.</summary>
    public IConnectionMultiplexer Exchange(IConnectionMultiplexer next)
    {
        var previous = Multiplexer;
        lock (gate)
        {
            if (isDisposed)
            {
                return next;
            }

            Detach(previous);
            (line, Layout) = (Attach(next), RedisLayout.Unknown);
        }

        Lost?.Invoke(null);
        ReportMove();
        return previous;
    }

    public void ReportMove() => Moved?.Invoke();

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            Detach(Multiplexer);
        }

        if (OwnsMultiplexer)
        {
            Multiplexer.Dispose();
        }
    }

    [LoggerMessage(LogLevel.Warning, "Redis at {Server} can't be reached ({Reason}). What needs other nodes fails until it is back.")]
    private static partial void LogAway(ILogger logger, string server, ConnectionFailureType reason);

    [LoggerMessage(LogLevel.Information, "Redis at {Server} can be reached again.")]
    private static partial void LogBack(ILogger logger, EndPoint? server);

    private async Task<T> RunAsync<T>(string what, RedisKey key, Func<IDatabase, Task<T>> commands, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        try
        {
            return IsReachable && !Layout.IsSilentAt(key) ? await commands(line.Database).WaitAsync(cancellationToken) : throw Away();
        }
        catch (RedisServerException refusal)
        {
            Refusals.Note(what, refusal.Message);
            throw new BackplaneException($"Redis refused {what}. See the inner exception.", refusal);
        }
        catch (Exception exception) when (exception is not BackplaneException && !cancellationToken.IsCancellationRequested)
        {
            // Of any type, since a write to a socket that has just closed fails with whatever the pipe below it threw.
            throw new BackplaneException("Redis did not answer. See the inner exception.", exception);
        }
    }

    private Line Attach(IConnectionMultiplexer multiplexer)
    {
        multiplexer.ConnectionFailed += OnFailed;
        multiplexer.ConnectionRestored += OnRestored;
        return new(multiplexer, multiplexer.GetDatabase(), Stopwatch.GetTimestamp());
    }

    private void Detach(IConnectionMultiplexer multiplexer)
    {
        multiplexer.ConnectionFailed -= OnFailed;
        multiplexer.ConnectionRestored -= OnRestored;
    }

    private void OnFailed(object? sender, ConnectionFailedEventArgs failure)
    {
        Lost?.Invoke(failure.EndPoint);
        LogAway(logger, EndPointCollection.ToString(failure.EndPoint), failure.FailureType);
    }

    private void OnRestored(object? sender, ConnectionFailedEventArgs recovery) => LogBack(logger, recovery.EndPoint);

    private sealed record Line(IConnectionMultiplexer Multiplexer, IDatabase Database, long Since);
}
