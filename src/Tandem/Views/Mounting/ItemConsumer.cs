using Tandem.Connections;

namespace Tandem.Views;

/// <summary>Hands a sequence's items to an instance, each in its turn, and has it render no more often than a screen can show.</summary>
internal sealed class ItemConsumer<T>(Mount mount, Func<T, ValueTask> each)
{
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(33);

    /// <summary>Runs from a render until the next may follow. Like <see cref="isRenderDue"/>, it belongs to the page's mailbox.</summary>
    private ITimer? pause;
    private bool isRenderDue;

    public LiveTask<int> Start(IAsyncEnumerable<T> items, Action? done)
    {
        ArgumentNullException.ThrowIfNull(items);
        var task = mount.Instance.StartWork(token => RunAsync(items, token), done is null ? null : new Action<int>(_ => done()));
        _ = ReleaseAsync(task.Reported, mount.Page.HoldServices());
        return task;
    }

    private async Task ReleaseAsync(Task running, HeldServices services)
    {
        try
        {
            await using (services)
            {
                await running;
            }
        }
        catch (Exception exception)
        {
            ViewLog.StepFailed(mount.Page.Services.Logger, exception, $"Disposing of the services of {mount.Type.Name}");
        }
    }

    /// <summary>The next item is asked for only when the last has been handled, so nothing piles up. Returns how many there were.</summary>
    private async Task<int> RunAsync(IAsyncEnumerable<T> items, CancellationToken token)
    {
        var count = 0;
        await foreach (var item in items.WithCancellation(token))
        {
            var handled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            mount.Page.Join.Post(() => HandleAsync(item, handled, token));
            await handled.Task.WaitAsync(token);
            count++;
        }

        return count;
    }

    private async ValueTask HandleAsync(T item, TaskCompletionSource handled, CancellationToken token)
    {
        try
        {
            if (!token.IsCancellationRequested)
            {
                await each(item);
                Show();
            }

            handled.SetResult();
        }
        catch (Exception exception)
        {
            handled.SetException(exception);
        }
    }

    private void Show()
    {
        isRenderDue = pause is not null;
        if (!isRenderDue && !mount.IsGone)
        {
            mount.Rendering.Invalidate();
            pause = mount.Page.Services.Core.StartTimer(_ => mount.Page.Join.Post(EndPause), null, Frame, Timeout.InfiniteTimeSpan);
        }
    }

    private ValueTask EndPause()
    {
        pause!.Dispose();
        pause = null;
        if (isRenderDue)
        {
            Show();
        }

        return default;
    }
}
