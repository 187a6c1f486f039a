using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace Tandem.Buffers;

/// <summary>Growable UTF-8 output on pooled memory. Hold it only while writing, and dispose of it once.</summary>
internal sealed class PooledBuffer : IBufferWriter<byte>, IDisposable
{
    private const int SmallSize = 4096;

    private const int LargeSize = 64 * 1024;

    public static readonly bool IsHeapSmall = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < 2L << 30;

    /// <summary>The shared pool keeps an array of each size for every thread, and dozens more, which a small heap has no room for.</summary>
    private static readonly ArrayPool<byte> LargeArrays = IsHeapSmall ? ArrayPool<byte>.Create(maxArrayLength: 1 << 20, maxArraysPerBucket: 4) : ArrayPool<byte>.Shared;

    [ThreadStatic]
    private static PooledBuffer? spare;

    private byte[] bytes = ArrayPool<byte>.Shared.Rent(SmallSize);

    private PooledBuffer()
    {
    }

    /// <summary>How much is written. Setting it back discards what came after.</summary>
    public int Length { get; set; }

    public ReadOnlySpan<byte> Span => bytes.AsSpan(0, Length);

    public ReadOnlyMemory<byte> Memory => bytes.AsMemory(0, Length);

    public static PooledBuffer Rent()
    {
        var buffer = spare ?? new PooledBuffer();
        spare = null;
        return buffer;
    }

    /// <summary>
    /// Call it after parsing JSON of that length. The parser has left an array as long, up to 1 MB, in the shared pool's slot for this
    /// thread. A small heap has no room for one on every thread, so this takes it out again and leaves it to the collector.
    /// </summary>
    public static void ReleaseParserArray(int length)
    {
        if (IsHeapSmall && length > LargeSize)
        {
            _ = ArrayPool<byte>.Shared.Rent(Math.Min(length, 1 << 20));
        }
    }

    public void Write(byte value)
    {
        Reserve(1);
        bytes[Length++] = value;
    }

    public void Write(ReadOnlySpan<byte> value)
    {
        value.CopyTo(GetSpan(value.Length));
        Length += value.Length;
    }

    public void WriteText(ReadOnlySpan<char> text) =>
        Advance(Encoding.UTF8.GetBytes(text, GetSpan(Encoding.UTF8.GetMaxByteCount(text.Length))));

    public void WriteNumber(long number)
    {
        Utf8Formatter.TryFormat(number, GetSpan(20), out var written);
        Length += written;
    }

    public void Advance(int count) => Length += count;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        Reserve(Math.Max(sizeHint, 1));
        return bytes.AsMemory(Length);
    }

    public Span<byte> GetSpan(int sizeHint = 0)
    {
        Reserve(Math.Max(sizeHint, 1));
        return bytes.AsSpan(Length);
    }

    public byte[] ToArray() => Span.ToArray();

    public override string ToString() => Encoding.UTF8.GetString(Span);

    public void Dispose()
    {
        Length = 0;
        if (spare is null && bytes.Length == SmallSize)
        {
            spare = this;
            return;
        }

        PoolOf(bytes.Length).Return(bytes);
        bytes = [];
    }

    private static ArrayPool<byte> PoolOf(int size) => size > LargeSize ? LargeArrays : ArrayPool<byte>.Shared;

    private void Reserve(int count)
    {
        if (bytes.Length - Length < count)
        {
            Grow(count);
        }
    }

    private void Grow(int count)
    {
        var size = Math.Max(checked(Length + count), bytes.Length * 2);
        var larger = PoolOf(size).Rent(size);
        Span.CopyTo(larger);
        PoolOf(bytes.Length).Return(bytes);
        bytes = larger;
    }
}
