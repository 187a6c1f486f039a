using Tandem.Connections;
using Tandem.History;

namespace Tandem.Background;

/// <summary>A timer whose ticks run in its owner's turn, and which ends with its owner. A tick that is still waiting absorbs the next.</summary>
internal class TurnTimer : IDisposable
{
    private readonly IWorkOwner owner;
    private readonly TimeSpan interval;
    private readonly bool repeats;
    private readonly Func<ValueTask> callback;
    private ITimer? timer;
    private int isWaiting;
    private bool isDisposed;

    public TurnTimer(IWorkOwner owner, TimeSpan interval, bool repeats, Func<ValueTask> callback)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(interval, repeats ? TimeSpan.FromMilliseconds(1) : TimeSpan.Zero);
        (this.owner, this.interval, this.repeats, this.callback) = (owner, interval, repeats, callback);
        owner.Own(this);
    }

    public TurnTimer Start()
    {
        timer ??= owner.Provider.GetRequiredService<ConnectionServices>()
            .StartTimer(static state => ((TurnTimer)state!).Tick(), this, interval, repeats ? interval : Timeout.InfiniteTimeSpan);
        return this;
    }

    public void Dispose()
    {
        isDisposed = true;
        timer?.Dispose();
        owner.Disown(this);
    }

    private void Tick()
    {
        if (Interlocked.Exchange(ref isWaiting, 1) == 0)
        {
            owner.Post(RunAsync);
        }
    }

    private ValueTask RunAsync()
    {
        Volatile.Write(ref isWaiting, 0);
        if (isDisposed)
        {
            return default;
        }

        if (!repeats)
        {
            Dispose();
        }

        return callback();
    }
}
