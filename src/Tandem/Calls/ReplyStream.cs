using Tandem.Buffers;
using Tandem.Connections;

namespace Tandem.Calls;

/// <summary>Sends a handler's items to the client that asked for them, no faster than it takes them.</summary>
internal sealed class ReplyStream(Join join, IncomingEvent incoming)
{
    /// <summary>The name of the push that holds <c>[id, item?, 1?]</c>.</summary>
    public const string Item = "$item";

    /// <summary>News of room on the connection comes through the join's mailbox, which a handler may be holding up.</summary>
    private static readonly TimeSpan LookAgain = TimeSpan.FromSeconds(1);

    private readonly StreamRequest request = incoming.Stream!;
    private readonly TaskCompletionSource began = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TaskCompletionSource? waiting;
    private long sent;
    private long taken;

    public long Id => request.Id;

    public string Name => incoming.Name;

    /// <summary>Completes once the handler has run up to its first item or wait, and needs the join's turn no longer.</summary>
    public Task Began => began.Task;

    /// <summary>Completes once the event has been answered.</summary>
    public Task Answered { get; set; } = Task.CompletedTask;

    /// <summary>Why the server has cut it short, if it has.</summary>
    public Failure? Interruption { get; private set; }

    private bool HasCredit => sent - Volatile.Read(ref taken) < request.Window;

    private bool HasRoom => HasCredit && Interruption is null && !join.IsInDoubt && !join.Connection!.Outbox.IsBacklogged;

    public async Task SendAsync(IAsyncEnumerable<Body> source, CancellationToken token)
    {
        await using var items = source.GetAsyncEnumerator(token);
        var next = items.MoveNextAsync();
        began.SetResult();
        await Task.Yield();
        for (; await next; next = items.MoveNextAsync())
        {
            await WaitForRoomAsync(token);
            Push(items.Current);
        }

        // Items that end quietly when they are cancelled must not pass for complete.
        token.ThrowIfCancellationRequested();
    }

    /// <summary>The client has taken so many items in all.</summary>
    public void Credit(long total)
    {
        Volatile.Write(ref taken, Math.Max(taken, total));
        Wake();
    }

    public void Wake() => Interlocked.Exchange(ref waiting, null)?.SetResult();

    public void Interrupt(Failure reason)
    {
        Interruption ??= reason;
        join.Cancel(incoming.Seq);
    }

    private async ValueTask WaitForRoomAsync(CancellationToken token)
    {
        while (!token.IsCancellationRequested && !HasRoom)
        {
            var woken = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Interlocked.Exchange(ref waiting, woken);
            if (!HasRoom)
            {
                await woken.Task.WaitAsync(HasCredit ? LookAgain : Timeout.InfiniteTimeSpan, join.Services.Time, token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        token.ThrowIfCancellationRequested();
    }

    private void Push(Body item)
    {
        using var body = PooledBuffer.Rent();
        body.Write((byte)'[');
        body.WriteItem(Id);
        item.WriteAsItems(body);
        body.Write((byte)']');
        sent++;
        join.Push(Item, new(body.ToArray()));
    }
}
