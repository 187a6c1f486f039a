using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;

namespace Tandem.Sessions;

/// <summary>Protects one kind of value that a browser holds, and says so in the log when one comes back that can't be read.</summary>
/// <param name="protector">For this kind alone.</param>
/// <param name="what">The kind, as in "a session cookie".</param>
/// <param name="logger">Gets one warning a minute at most, since anyone can send what can't be read.</param>
/// <param name="time">The app's clock.</param>
internal sealed partial class Seal(IDataProtector protector, string what, ILogger logger, TimeProvider time)
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private long? loggedAt;
    private long unlogged;

    public string Close(byte[] content) => Base64Url.EncodeToString(protector.Protect(content));

    /// <summary>Returns null for no text, and for text that this app's keys don't open.</summary>
    public byte[]? Open(string? text)
    {
        try
        {
            return string.IsNullOrEmpty(text) ? null : protector.Unprotect(Base64Url.DecodeFromChars(text));
        }
        catch (Exception exception) when (exception is CryptographicException or FormatException)
        {
            Report(exception);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "A browser sent {What} that can't be read ({Count} since the last such warning), so its user starts anew. {Reason} "
        + "After a deploy, this means that the Data Protection keys or the application name have changed: keep them with UseFileStorage, UseRedis or PersistKeysTo….")]
    private static partial void LogUnreadable(ILogger logger, string what, long count, string reason);

    private void Report(Exception exception)
    {
        lock (gate)
        {
            unlogged++;
            if (loggedAt is not { } last || time.GetElapsedTime(last) >= Quiet)
            {
                LogUnreadable(logger, what, unlogged, exception.Message);
                (unlogged, loggedAt) = (0, time.GetTimestamp());
            }
        }
    }
}
