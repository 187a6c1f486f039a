using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Tandem.Sessions;

namespace Tandem.History;

/// <summary>What a history's file says of itself.</summary>
/// <param name="Topic">Its name.</param>
/// <param name="Start">The position just before the file's first message.</param>
/// <param name="Retention">As it was last used with, which holds until it is used again.</param>
internal sealed record HistoryHeader(string Topic, Position Start, Retention Retention);

/// <summary>
/// One topic's history on disk: the line <c>tandem-history-1</c>, a record with the header, and a record for each message. A record is
/// its length, that length inverted and its CRC-32C, each 32 bits and little-endian, and then its bytes. A message's are its
/// time in ticks and its content. A last record that is cut short is what a kill left of an append that was never confirmed.
/// </summary>
internal static class HistoryFile
{
    public const string Suffix = ".history";

    private const int FrameLength = 3 * sizeof(int);

    private static ReadOnlySpan<byte> Family => "tandem-history-"u8;

    private static ReadOnlySpan<byte> Format => "tandem-history-1\n"u8;

    /// <summary>Replaces the file, and returns its length.</summary>
    public static long Save(string file, HistoryHeader header, IEnumerable<TimedMessage> messages)
    {
        long length = 0;
        AtomicFile.Write(file, stream =>
        {
            stream.Write(Format);
            WriteRecord(stream, [], Encode(header));
            length = Write(stream, messages);
        });
        return length;
    }

    /// <summary>Returns the file's length once the messages are on the disk. If they can't be, it takes back what was written.</summary>
    public static long Append(string file, IEnumerable<TimedMessage> messages)
    {
        using var stream = new FileStream(file, FileMode.Open, FileAccess.Write, FileShare.Read, bufferSize: 0);
        var end = stream.Seek(0, SeekOrigin.End);
        try
        {
            var length = Write(stream, messages);
            stream.Flush(flushToDisk: true);
            return length;
        }
        catch (IOException)
        {
            stream.SetLength(end);
            throw;
        }
    }

    /// <summary>Checks the whole file, and cuts off an append that was never finished.</summary>
    /// <exception cref="NotSupportedException">A later release wrote it.</exception>
    public static Inspection Inspect(string file)
    {
        using var stream = new FileStream(file, FileMode.Open, FileAccess.ReadWrite);
        var format = new byte[Format.Length];
        stream.ReadAtLeast(format, format.Length, throwOnEndOfStream: false);
        if (!Format.SequenceEqual(format))
        {
            return format.AsSpan().StartsWith(Family) && format[Family.Length] is > (byte)'0' and <= (byte)'9'
                ? throw new NotSupportedException($"A later release of Tandem wrote {file}, and this one can't read it. Run that release, or delete the file to start its history anew.")
                : new(null, IsDamaged: true);
        }

        if (ReadRecord(stream, out _) is not { } header)
        {
            return new(null, IsDamaged: true);
        }

        var end = stream.Position;
        bool isDamaged;
        while (ReadRecord(stream, out isDamaged) is not null)
        {
            end = stream.Position;
        }

        if (!isDamaged && end < stream.Length)
        {
            stream.SetLength(end);
        }

        return new(Decode(header), isDamaged);
    }

    /// <summary>The messages up to the first that is not whole, one at a time.</summary>
    public static IEnumerable<TimedMessage> Read(string file)
    {
        using var stream = File.OpenRead(file);
        stream.Position = Format.Length;
        ReadRecord(stream, out _);
        while (ReadRecord(stream, out _) is { } record)
        {
            yield return new(new(BinaryPrimitives.ReadInt64LittleEndian(record), TimeSpan.Zero), record[sizeof(long)..]);
        }
    }

    private static long Write(Stream stream, IEnumerable<TimedMessage> messages)
    {
        Span<byte> time = stackalloc byte[sizeof(long)];
        foreach (var message in messages)
        {
            BinaryPrimitives.WriteInt64LittleEndian(time, message.Time.UtcTicks);
            WriteRecord(stream, time, message.Bytes);
        }

        return stream.Position;
    }

    private static void WriteRecord(Stream stream, ReadOnlySpan<byte> first, ReadOnlySpan<byte> rest)
    {
        Span<byte> start = stackalloc byte[FrameLength + first.Length];
        BinaryPrimitives.WriteInt32LittleEndian(start, first.Length + rest.Length);
        BinaryPrimitives.WriteInt32LittleEndian(start[4..], ~(first.Length + rest.Length));
        BinaryPrimitives.WriteUInt32LittleEndian(start[8..], ~Checksum(Checksum(uint.MaxValue, first), rest));
        first.CopyTo(start[FrameLength..]);
        stream.Write(start);
        stream.Write(rest);
    }

    /// <summary>Returns null at the file's end, and for a record that is cut short or damaged.</summary>
    private static byte[]? ReadRecord(Stream stream, out bool isDamaged)
    {
        isDamaged = false;
        Span<byte> frame = stackalloc byte[FrameLength];
        if (stream.ReadAtLeast(frame, FrameLength, throwOnEndOfStream: false) < FrameLength)
        {
            return null;
        }

        var length = BinaryPrimitives.ReadInt32LittleEndian(frame);
        isDamaged = length < sizeof(long) || length != ~BinaryPrimitives.ReadInt32LittleEndian(frame[4..]);
        if (isDamaged || length > stream.Length - stream.Position)
        {
            return null;
        }

        var record = new byte[length];
        stream.ReadExactly(record);
        isDamaged = ~Checksum(uint.MaxValue, record) != BinaryPrimitives.ReadUInt32LittleEndian(frame[8..]);
        return isDamaged ? null : record;
    }

    private static uint Checksum(uint sum, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var value in bytes)
        {
            sum = BitOperations.Crc32C(sum, value);
        }

        return sum;
    }

    private static byte[] Encode(HistoryHeader header)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        writer.Write(header.Topic);
        writer.Write(header.Start.Epoch);
        writer.Write(header.Start.Offset);
        writer.Write(header.Retention.Count);
        writer.Write(header.Retention.Age?.Ticks ?? 0);
        return bytes.ToArray();
    }

    private static HistoryHeader Decode(byte[] record)
    {
        using var reader = new BinaryReader(new MemoryStream(record));
        return new(reader.ReadString(), new(reader.ReadString(), reader.ReadInt64()), new(reader.ReadInt32(), reader.ReadInt64() is > 0 and var ticks ? new TimeSpan(ticks) : null));
    }

    /// <param name="Header">Null if even that is lost.</param>
    /// <param name="IsDamaged">Whether confirmed messages may be missing from the end of what <see cref="Read"/> gives.</param>
    internal readonly record struct Inspection(HistoryHeader? Header, bool IsDamaged);
}
