using System.IO.Pipelines;

namespace Tandem.Downloads;

/// <summary>
/// The stream that the app writes a file to. A write waits for the reader, however large it is. Disposing of the stream
/// does nothing, since a <c>using</c> also runs when the writing has failed.
/// </summary>
internal sealed class PipeSink(PipeWriter pipe, CancellationToken ended) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        for (var start = 0; start < buffer.Length; start += Chunk.MostBytes)
        {
            cancellationToken.ThrowIfCancellationRequested();
            await pipe.WriteAsync(buffer[start..Math.Min(buffer.Length, start + Chunk.MostBytes)], ended);
        }
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) => WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    // Many libraries that write spreadsheets, PDFs and archives have no asynchronous way.
    public override void Write(byte[] buffer, int offset, int count) => WriteAsync(buffer, offset, count, default).GetAwaiter().GetResult();

    public override void Flush()
    {
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
