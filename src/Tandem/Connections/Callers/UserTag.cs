using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Tandem.Connections;

/// <summary>
/// Stands for a user in session ids and connection secrets, so that any node can tell whose they are with no store to ask.
/// It is no credential. An anonymous user's is empty.
/// </summary>
internal static class UserTag
{
    public static string Of(string? userId) => userId is null ? "" : Hash(userId);

    public static string Append(string id, string tag) => $"{id}.{tag}";

    /// <summary>The tag at the end of an id. Null for one that release 0.1 made, which says nothing of its user.</summary>
    public static string? In(string? id) => id?.IndexOf('.') is >= 0 and var dot ? id![(dot + 1)..] : null;

    /// <summary>128 bits, in the form of a <see cref="RandomId"/>.</summary>
    public static string Hash(string text) => Base64Url.EncodeToString(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, 16));
}
