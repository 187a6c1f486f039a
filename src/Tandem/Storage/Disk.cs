using System.Security.Cryptography;
using System.Text;

namespace Tandem.Storage;

/// <summary>What all that keep files have in common.</summary>
internal static class Disk
{
    /// <summary>The least that a file or a folder takes on most file systems.</summary>
    public const int BlockSize = 4096;

    public static long SizeOf(long length) => (length + BlockSize - 1) / BlockSize * BlockSize;

    /// <summary>A file name for any text, which can't lead elsewhere.</summary>
    public static string NameOf(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>On Unix, only the app's user can read the folder.</summary>
    public static DirectoryInfo CreatePrivateFolder(string path) => OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path)
        : Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    /// <summary>The size of the volume that holds a folder, and what is free on it. Null if it doesn't say, as some network shares don't.</summary>
    public static (long Total, long Free)? SpaceAt(string folder)
    {
        try
        {
            // The folder may have yet to be created.
            var existing = new DirectoryInfo(folder);
            while (existing is { Exists: false, Parent: { } parent })
            {
                existing = parent;
            }

            return new DriveInfo(existing.FullName) is { TotalSize: > 0 and var total } drive ? (total, drive.AvailableFreeSpace) : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
