using System.Text.Json;

namespace Tandem.Connections;

/// <summary>The server's calls to one browser that still await their results. Results bypass the mailboxes, so a handler can await one.</summary>
internal sealed class PendingCalls(Connection connection)
{
    /// <summary>A call's task, timer and tokens. Its arguments count in the outbox.</summary>
    private const int CallBytes = 1024;

    private readonly Dictionary<long, TaskCompletionSource<CallResult>> pending = [];
    private long lastId;

    /// <exception cref="OperationCanceledException">The token was cancelled. The browser has been told.</exception>
    public async Task<CallResult> CallAsync(string name, Body arguments, CancellationToken token)
    {
        var result = new TaskCompletionSource<CallResult>(TaskCreationOptions.RunContinuationsAsynchronously);
        long id;
        lock (pending)
        {
            pending.Add(id = ++lastId, result);
        }

        connection.Footprint.Add(CallBytes);
        try
        {
            using var closed = connection.Closed.Register(() => result.TrySetResult(new(CallStatus.Disconnected, default)));
            connection.Send(new(FrameKind.Call, 0, id, name, arguments));
            return await result.Task.WaitAsync(token);
        }
        catch (OperationCanceledException)
        {
            connection.Send(new(FrameKind.CancelCall, 0, id, null, default));
            throw;
        }
        finally
        {
            lock (pending)
            {
                pending.Remove(id);
            }

            connection.Footprint.Remove(CallBytes);
        }
    }

    public void Complete(long id, bool succeeded, JsonElement value)
    {
        lock (pending)
        {
            pending.GetValueOrDefault(id)?.TrySetResult(new(succeeded ? CallStatus.Returned : CallStatus.Threw, value));
        }
    }
}

internal enum CallStatus
{
    Returned,
    Threw,
    Disconnected,
}

/// <summary>How a call ended, with the value that the function returned or the message that it threw.</summary>
internal readonly record struct CallResult(CallStatus Status, JsonElement Value);
