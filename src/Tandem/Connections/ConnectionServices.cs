using Microsoft.Extensions.Hosting;
using Tandem.Bounds;
using Tandem.Diagnostics;

namespace Tandem.Connections;

/// <summary>What every connection and join needs, behind the one reference that each of them can afford.</summary>
internal sealed class ConnectionServices(
    IOptions<TandemOptions> options, TimeProvider time, ILoggerFactory loggers, IHostEnvironment environment, TandemMetrics metrics, Budgets budgets, IServiceProvider provider)
{
    public TandemOptions Options { get; } = options.Value;

    public LiveLimits Limits => Options.Limits;

    public TimeProvider Time { get; } = time;

    public ILogger Logger { get; } = loggers.CreateLogger("Tandem");

    public TandemMetrics Metrics { get; } = metrics;

    public Budgets Budgets { get; } = budgets;

    public HandlerScopes HandlerScopes { get; } = provider.GetRequiredService<HandlerScopes>();

    /// <summary>The app's root services, for what features need off the event path.</summary>
    public IServiceProvider Provider { get; } = provider;

    /// <summary>The JSON array that tells a page which transports to try.</summary>
    public string TransportList { get; } = TransportNames.ToJson(options.Value.Transports);

    public bool IsDevelopment { get; } = environment.IsDevelopment();

    /// <summary>Starts a timer that does not keep the caller's request or trace alive.</summary>
    public ITimer StartTimer(TimerCallback callback, object? state, TimeSpan due, TimeSpan period)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return Time.CreateTimer(callback, state, due, period);
        }
    }
}
