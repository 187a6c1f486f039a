using System.Buffers;

namespace Tandem.Downloads;

/// <summary>The values travel between nodes, so they never change.</summary>
internal enum ChunkKind : byte
{
    /// <summary>Some of the file, or nothing if its writer is slow.</summary>
    More = 0,
    Last = 1,
    Failed = 2,

    /// <summary>There is no such file for this user, or not any more.</summary>
    Gone = 3,
}

/// <summary>An answer of the node that has a file: its kind as one byte, then the content.</summary>
internal readonly record struct Chunk(ReadOnlyMemory<byte> Encoded)
{
    /// <summary>Small enough to stay out of the large object heap.</summary>
    public const int MostBytes = 64 * 1024;

    public ChunkKind Kind => (ChunkKind)Encoded.Span[0];

    public ReadOnlyMemory<byte> Content => Encoded[1..];

    public static Chunk Of(ChunkKind kind, in ReadOnlySequence<byte> content = default)
    {
        var encoded = new byte[1 + content.Length];
        encoded[0] = (byte)kind;
        content.CopyTo(encoded.AsSpan(1));
        return new(encoded);
    }
}
