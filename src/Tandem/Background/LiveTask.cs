using System.Diagnostics.CodeAnalysis;
using Tandem.Background;
using Tandem.Connections;
using Tandem.Guards;
using Tandem.History;

namespace Tandem;

/// <summary>Slow work that runs beside a page or a channel's member. Its state changes only between handlers, so a render can read it freely.</summary>
/// <typeparam name="T">Its result.</typeparam>
#pragma warning disable CA1001 // The token source has no timer or wait handle, and its token outlives the task.
public sealed class LiveTask<T>
#pragma warning restore CA1001
{
    private readonly CancellationTokenSource cancellation = new();
    private readonly IWorkOwner owner;
    private readonly IDisposable ownership;

    internal LiveTask(IWorkOwner owner, IStepOwner steps, Type target, Func<CancellationToken, Task<T>> work, Func<T, ValueTask>? done)
    {
        ArgumentNullException.ThrowIfNull(work);
        this.owner = owner;
        ownership = owner.Own(new Canceller(this));
        Reported = RunAsync(steps, target, work, done);
    }

    /// <summary>Whether the work is still running.</summary>
    public bool IsLoading { get; private set; } = true;

    /// <summary>Whether the work has produced its <see cref="Value"/>.</summary>
    [MemberNotNullWhen(true, nameof(Value))]
    public bool IsDone { get; private set; }

    /// <summary>Whether the work threw.</summary>
    [MemberNotNullWhen(true, nameof(Error))]
    public bool IsFailed => Error is not null;

    /// <summary>The result, once done.</summary>
    public T? Value { get; private set; }

    /// <summary>What the work threw, which has been logged.</summary>
    public Exception? Error { get; private set; }

    /// <summary>Completes when the outcome has been posted to the owner.</summary>
    internal Task Reported { get; }

    /// <summary>Cancels the work's token and ignores its outcome. It is then neither loading, done nor failed.</summary>
    public void Cancel()
    {
        if (Finish())
        {
            _ = cancellation.CancelAsync();
        }
    }

    private bool Finish()
    {
        var wasLoading = IsLoading;
        IsLoading = false;
        owner.Disown(ownership);
        return wasLoading;
    }

    private async Task RunAsync(IStepOwner steps, Type target, Func<CancellationToken, Task<T>> work, Func<T, ValueTask>? done)
    {
        try
        {
            var value = await Task.Run(() => work(cancellation.Token), cancellation.Token);
            Report(() =>
            {
                (Value, IsDone) = (value, true);
                return done is null ? default : steps.AsStep(target, done)(value);
            });
        }
        catch (Exception exception)
        {
            Report(() =>
            {
                Error = exception;
                WorkLog.Failed(owner.Provider.GetRequiredService<ConnectionServices>().Logger, exception, target.Name);
                return steps.ReportAsync(target, exception);
            });
        }
    }

    private void Report(Func<ValueTask> outcome) => owner.Post(() => Finish() ? outcome() : default);

    private sealed class Canceller(LiveTask<T> task) : IDisposable
    {
        public void Dispose() => task.Cancel();
    }
}
