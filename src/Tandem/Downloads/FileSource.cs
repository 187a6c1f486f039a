using System.Text;
using Microsoft.Net.Http.Headers;

namespace Tandem.Downloads;

/// <summary>What the app wants to send.</summary>
internal sealed class FileSource
{
    private const int LongestName = 255;

    public FileSource(string fileName, string contentType, Func<Stream, CancellationToken, Task> write)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(fileName);
        ArgumentNullException.ThrowIfNull(contentType);
        ArgumentNullException.ThrowIfNull(write);
        if (!Ascii.IsValid(contentType) || contentType.Any(char.IsControl) || !MediaTypeHeaderValue.TryParse(contentType, out _))
        {
            throw new ArgumentException($"'{contentType}' is no media type. Pass one such as text/csv, or application/octet-stream.", nameof(contentType));
        }

        // A name is often a user's text. Its end is kept, since that has the extension.
        Name = string.Concat(fileName.EnumerateRunes().TakeLast(LongestName).Select(rune => Rune.IsControl(rune) || rune.Value is '/' or '\\' ? new('_') : rune));
        (ContentType, Write) = (contentType, write);
    }

    public string Name { get; }

    public string ContentType { get; }

    public Func<Stream, CancellationToken, Task> Write { get; }

    /// <summary>The handler's, so that the file is written in its culture and with what its filters have set.</summary>
    public ExecutionContext? Context { get; } = ExecutionContext.Capture();

    /// <summary>Disposed of once the writing has ended, or will never begin.</summary>
    public IAsyncDisposable? Services { get; set; }

    /// <summary>Hears what the writing threw, or null if the file was dropped before it was fetched. Called from any thread.</summary>
    public required Action<Exception?> Failed { get; init; }
}
