using System.Text;
using Tandem.Storage;

namespace Tandem.Sessions;

/// <summary>One session on disk: a file for each key, and one for its expiry. Names are hashes, so no id or key can lead elsewhere.</summary>
internal sealed class SessionFolder(string root, string name)
{
    public const string Suffix = ".session";

    private const byte Version = 1;
    private const int ValueHeaderLength = 10;
    private const string ValueSuffix = ".value";

    public string Name => name;

    public string Path { get; } = System.IO.Path.Combine(root, name);

    public bool Exists => Directory.Exists(Path);

    public DateTimeOffset? Expires => Read(ExpiryFile, reader => (DateTimeOffset?)new DateTimeOffset(reader.ReadInt64(), TimeSpan.Zero));

    /// <summary>What it takes on disk. The least is a block for the folder and one for its expiry.</summary>
    public long Size => Disk.BlockSize + (Exists ? new DirectoryInfo(Path).EnumerateFiles().Sum(file => Disk.SizeOf(file.Length)) : Disk.BlockSize);

    private string ExpiryFile => System.IO.Path.Combine(Path, "expires");

    public static SessionFolder Of(string root, string sessionId) => new(root, NameOf(sessionId));

    public static string NameOf(string sessionId) => Disk.NameOf(sessionId) + Suffix;

    /// <summary>What <see cref="Size"/> would be with a key set to a value.</summary>
    public long SizeWith(string key, byte[] value) =>
        Size - (new FileInfo(FileOf(key)) is { Exists: true } old ? Disk.SizeOf(old.Length) : 0) + Disk.SizeOf(ValueHeaderLength + Encoding.UTF8.GetByteCount(key) + value.Length);

    public byte[]? Get(string key) => Read(FileOf(key), reader =>
    {
        reader.ReadString();
        var length = reader.ReadInt32();
        return reader.ReadBytes(length) is var value && value.Length == length ? value : throw new EndOfStreamException();
    });

    public string[] Keys() => [.. Directory.EnumerateFiles(Path, $"*{ValueSuffix}").Select(file => Read(file, reader => reader.ReadString())).OfType<string>()];

    public void Set(string key, byte[] value) => Write(FileOf(key), writer =>
    {
        writer.Write(key);
        writer.Write(value.Length);
        writer.Write(value);
    });

    public void Delete(string key) => File.Delete(FileOf(key));

    public void KeepUntil(DateTimeOffset expires)
    {
        Disk.CreatePrivateFolder(Path);
        Write(ExpiryFile, writer => writer.Write(expires.UtcTicks));
    }

    /// <summary>Without its expiry a session counts as expired, so a removal that is cut short has still emptied it.</summary>
    public void Remove()
    {
        if (Exists)
        {
            File.Delete(ExpiryFile);
            Directory.Delete(Path, recursive: true);
        }
    }

    private static T? Read<T>(string file, Func<BinaryReader, T> read)
    {
        if (!File.Exists(file))
        {
            return default;
        }

        try
        {
            using var reader = new BinaryReader(new MemoryStream(File.ReadAllBytes(file)));
            return reader.ReadByte() == Version ? read(reader) : throw new InvalidDataException($"{file} is not a session file of version {Version}.");
        }
        catch (EndOfStreamException exception)
        {
            throw new InvalidDataException($"The session file {file} is cut short. Delete it.", exception);
        }
    }

    private static void Write(string file, Action<BinaryWriter> write) => AtomicFile.Write(file, stream =>
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Version);
        write(writer);
    });

    private string FileOf(string key) => System.IO.Path.Combine(Path, Disk.NameOf(key) + ValueSuffix);
}
