using System.Threading.Channels;
using Tandem.Connections;

namespace Tandem.PubSub;

/// <summary>Runs a service's handler on one message at a time, away from the publisher. If it falls too far behind, that is a gap.</summary>
internal sealed partial class ServiceSubscriber<T> : ISubscriber<T>, IDisposable
{
    private readonly Channel<(T Message, bool IsGap)> queue;
    private readonly IDisposable subscription;
    private readonly HandlerScopes scopes;
    private readonly ILogger logger;
    private int dropped;
    private volatile bool isDisposed;

    public ServiceSubscriber(TopicHub hub, Topic<T> topic, Func<T, Task> handler, Func<Task>? onGap, int capacity, ILogger logger)
    {
        (this.logger, scopes) = (logger, hub.HandlerScopes);
        var bounds = new BoundedChannelOptions(capacity) { FullMode = BoundedChannelFullMode.DropOldest, SingleReader = true };
        queue = Channel.CreateBounded<(T, bool)>(bounds, _ => Interlocked.Increment(ref dropped));
        subscription = hub.Subscribe(topic, this);

        // The subscription outlives the request or handler that made it, and must not act in its name.
        using (ExecutionContext.SuppressFlow())
        {
            _ = Task.Run(() => HandleAllAsync(handler, onGap ?? (static () => Task.CompletedTask)));
        }
    }

    public void Receive(T message, object? except) => queue.Writer.TryWrite((message, false));

    public void Gap() => queue.Writer.TryWrite((default!, true));

    public void Dispose()
    {
        isDisposed = true;
        subscription.Dispose();
        queue.Writer.TryComplete();
    }

    [LoggerMessage(LogLevel.Warning, "A subscriber to {Type} messages was too far behind, so its {Count} oldest were dropped.")]
    private static partial void LogDropped(ILogger logger, string type, int count);

    [LoggerMessage(LogLevel.Error, "A subscriber to {Type} messages threw.")]
    private static partial void LogThrew(ILogger logger, Exception exception, string type);

    private async Task HandleAllAsync(Func<T, Task> handler, Func<Task> onGap)
    {
        await foreach (var (message, isGap) in queue.Reader.ReadAllAsync())
        {
            var lost = Interlocked.Exchange(ref dropped, 0);
            if (lost > 0)
            {
                LogDropped(logger, typeof(T).Name, lost);
            }

            if (isGap || lost > 0)
            {
                await RunAsync(static onGap => onGap(), onGap);
            }

            if (!isGap)
            {
                await RunAsync(handler, message);
            }
        }
    }

    private async ValueTask RunAsync<TArgument>(Func<TArgument, Task> callback, TArgument argument)
    {
        try
        {
            using var scope = scopes.Begin();
            await (isDisposed ? Task.CompletedTask : callback(argument));
            scope?.Complete();
        }
        catch (Exception exception)
        {
            LogThrew(logger, exception, typeof(T).Name);
        }
    }
}
