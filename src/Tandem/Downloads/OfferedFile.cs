using System.IO.Pipelines;
using Tandem.Bounds;
using Tandem.Connections;

namespace Tandem.Downloads;

/// <summary>One download, from its offer to its end. The app begins to write when the browser asks, and goes at the browser's pace.</summary>
#pragma warning disable CA1001 // The token source has no timer or wait handle, and its token outlives the download.
internal sealed partial class OfferedFile(FileOffers offers, ConnectionServices services, string ticket, string owner, FileSource source) : IOccupant
#pragma warning restore CA1001
{
    /// <summary>What the app's callback holds is not known. This is about a page with its services.</summary>
    private const int WaitingBytes = 32 * 1024;

    /// <summary>The pipe, the chunk on its way, and the web server's buffer.</summary>
    private const int SendingBytes = 6 * Chunk.MostBytes;

    private static readonly PipeOptions Buffering = new(pauseWriterThreshold: 2 * Chunk.MostBytes, resumeWriterThreshold: Chunk.MostBytes, useSynchronizationContext: false);

    /// <summary>Beyond the grace period, in which the page may be offline.</summary>
    private static readonly TimeSpan TimeToFetch = TimeSpan.FromMinutes(1);

    /// <summary>Ends a download whose reader has stalled, or whose relaying node has died.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);

    /// <summary>After this, the browser is shown that the download has begun, though no byte is ready.</summary>
    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource ended = new();
    private readonly Pipe pipe = new(Buffering);
    private ITimer? expiry;
    private volatile Stage stage;
    private volatile bool isWhole;

    private enum Stage
    {
        Waiting,
        Sending,
        Over,
    }

    public string Ticket => ticket;

    public string Owner => owner;

    public FileSource Source => source;

    public bool IsWaiting => stage == Stage.Waiting;

    public long Bytes => stage switch { Stage.Waiting => WaitingBytes, Stage.Sending => SendingBytes, _ => 0 };

    public long Since { get; private set; } = services.Time.GetTimestamp();

    public string Description => "a download that was not being read";

    public void Wait()
    {
        expiry = services.StartTimer(static file => ((OfferedFile)file!).Evict(), this, services.Options.GracePeriod + TimeToFetch, Timeout.InfiniteTimeSpan);
        TakeRoom();
    }

    /// <summary>Has the app begin to write. It succeeds once.</summary>
    public bool TryOpen()
    {
        if (Interlocked.CompareExchange(ref stage, Stage.Sending, Stage.Waiting) != Stage.Waiting)
        {
            return false;
        }

        Advance();
        TakeRoom();
        ThreadPool.UnsafeQueueUserWorkItem(static file => _ = file.WriteAsync(), this, preferLocal: false);
        return true;
    }

    /// <summary>One call at a time.</summary>
    public async ValueTask<Chunk> ReadAsync(CancellationToken token)
    {
        Advance();
        using var patience = services.StartTimer(static reader => ((PipeReader)reader!).CancelPendingRead(), pipe.Reader, LongestRead, Timeout.InfiniteTimeSpan);
        var read = await pipe.Reader.ReadAsync(token);
        var taken = read.Buffer.Slice(0, Math.Min(read.Buffer.Length, Chunk.MostBytes));
        var chunk = read.IsCompleted && !isWhole ? Chunk.Of(ChunkKind.Failed)
            : Chunk.Of(read.IsCompleted && taken.Length == read.Buffer.Length ? ChunkKind.Last : ChunkKind.More, taken);
        pipe.Reader.AdvanceTo(taken.End);
        return chunk;
    }

    /// <summary>Ends it, at whatever stage it is.</summary>
    public void Evict()
    {
        var before = Interlocked.Exchange(ref stage, Stage.Over);
        expiry?.Dispose();
        offers.Forget(this);
        services.Budgets.Outgoing.Update(this);
        _ = ended.CancelAsync();
        if (before == Stage.Waiting)
        {
            LogNotFetched(services.Logger, source.Name);
            source.Failed(null);
            _ = Task.Run(ReleaseAsync);
        }
    }

    [LoggerMessage(LogLevel.Information, "The download '{Name}' was dropped before the browser fetched it.")]
    private static partial void LogNotFetched(ILogger logger, string name);

    [LoggerMessage(LogLevel.Error, "Writing the download '{Name}' threw, so the browser's request was cut off.")]
    private static partial void LogFailed(ILogger logger, Exception exception, string name);

    [LoggerMessage(LogLevel.Error, "A service of the download '{Name}' threw when it was disposed of.")]
    private static partial void LogNotDisposed(ILogger logger, Exception exception, string name);

    private void Advance()
    {
        Since = services.Time.GetTimestamp();
        expiry?.Change(LongestPause, Timeout.InfiniteTimeSpan);
    }

    private void TakeRoom()
    {
        if (!services.Budgets.Outgoing.TryGrow(this))
        {
            services.Budgets.Outgoing.Budget.Report.Refused("a download");
            Evict();
        }
    }

    private async Task WriteAsync()
    {
        if (source.Context is { } context)
        {
            ExecutionContext.Restore(context);
        }

        try
        {
            ended.Token.ThrowIfCancellationRequested();
            await source.Write(new PipeSink(pipe.Writer, ended.Token), ended.Token);

            // A writer may return quietly when it is cancelled.
            isWhole = !ended.IsCancellationRequested;
        }
        catch (OperationCanceledException) when (ended.IsCancellationRequested)
        {
            // The browser has gone.
        }
        catch (Exception exception)
        {
            if (exception is not LiveException)
            {
                LogFailed(services.Logger, exception, source.Name);
            }

            source.Failed(exception);
        }

        await pipe.Writer.CompleteAsync();
        await ReleaseAsync();
    }

    private async Task ReleaseAsync()
    {
        try
        {
            await (source.Services?.DisposeAsync() ?? default);
        }
        catch (Exception exception)
        {
            LogNotDisposed(services.Logger, exception, source.Name);
        }
    }
}
