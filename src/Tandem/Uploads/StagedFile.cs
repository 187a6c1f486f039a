using System.Buffers;

namespace Tandem.Uploads;

/// <summary>The bytes of one upload, on disk. Requests write it while its page reads its progress or deletes it.</summary>
/// <param name="area">Where it lies.</param>
/// <param name="ticket">The secret with which a client writes to it.</param>
/// <param name="mostBytes">What is enforced on the bytes received.</param>
/// <param name="changed">Called, from any thread, with each percent of progress and on an error.</param>
internal sealed class StagedFile(StagingArea area, string ticket, long mostBytes, Action changed)
{
    private const int BlockSize = 64 * 1024;

    private readonly Lock gate = new();
    private string? path;

    public string Ticket { get; } = ticket;

    public long Received { get; private set; }

    public bool IsWhole => Received == mostBytes;

    /// <summary>When it was last written or opened.</summary>
    public long UsedAt { get; private set; }

    /// <summary>Once set, the bytes are gone.</summary>
    public UploadError? Error { get; private set; }

    /// <summary>
    /// Adds the content, which starts at <paramref name="offset"/> in the file. What has arrived already is skipped, so a retry
    /// may overlap the request that it replaces. Content that would leave a gap is ignored.
    /// </summary>
    public async Task WriteAsync(long offset, Stream content, CancellationToken token)
    {
        var block = ArrayPool<byte>.Shared.Rent(BlockSize);
        try
        {
            while (await content.ReadAtLeastAsync(block, BlockSize, throwOnEndOfStream: false, token) is > 0 and var count && Write(offset, block.AsSpan(0, count)))
            {
                offset += count;
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(block);
        }
    }

    public Stream OpenRead()
    {
        UsedAt = area.Now;
        return path is null ? Stream.Null : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
    }

    public void Delete()
    {
        lock (gate)
        {
            Discard(UploadError.Cancelled);
        }
    }

    /// <summary>Gives its room to others. Its page shows the error, and sends the file again with the next submit.</summary>
    public void Evict()
    {
        lock (gate)
        {
            Discard(UploadError.NoRoom);
        }

        changed();
    }

    private bool Write(long offset, ReadOnlySpan<byte> bytes)
    {
        UsedAt = area.Now;
        area.MakeRoom(bytes.Length);
        var percent = Percent();
        lock (gate)
        {
            if (Error is not null || offset > Received)
            {
                return false;
            }

            if (Append(bytes[(int)Math.Min(Received - offset, bytes.Length)..]) is { } error)
            {
                Discard(error);
            }
        }

        if (Error is not null || Percent() != percent)
        {
            changed();
        }

        return Error is null;
    }

    private UploadError? Append(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > mostBytes - Received)
        {
            return UploadError.TooLarge;
        }

        if (!area.TryReserve(bytes.Length))
        {
            return UploadError.NoRoom;
        }

        try
        {
            // Opened for each block, so that stalled uploads hold no file handles.
            using var file = File.OpenHandle(path ??= area.NewPath(), FileMode.OpenOrCreate, FileAccess.Write);
            RandomAccess.Write(file, bytes, Received);
            Received += bytes.Length;
            return null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            area.Release(bytes.Length);
            area.ReportFailure(exception);
            return UploadError.NoRoom;
        }
    }

    private void Discard(UploadError reason)
    {
        if (Error is null)
        {
            Error = reason;
            area.Forget(this, path);
        }
    }

    private long Percent() => (long)((Int128)Received * 100 / Math.Max(mostBytes, 1));
}
