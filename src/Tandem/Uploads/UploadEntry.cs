using Tandem.Languages;
using Tandem.Uploads;

namespace Tandem;

/// <summary>Why a file was not uploaded.</summary>
public enum UploadError
{
    /// <summary>Its name or type is not among those accepted.</summary>
    NotAccepted,

    /// <summary>It has more bytes than the field allows, or than the browser announced.</summary>
    TooLarge,

    /// <summary>The field has its most files already.</summary>
    TooMany,

    /// <summary>The user cancelled it.</summary>
    Cancelled,

    /// <summary>The browser could not read or send it.</summary>
    Interrupted,

    /// <summary>The server has no room to stage it.</summary>
    NoRoom,

    /// <summary>With the field's other files, it has more bytes than <see cref="LiveUpload.MaxTotalBytes"/>.</summary>
    TotalTooLarge,
}

/// <summary>One picked file. With its <see cref="Id"/> in <c>live-value-id</c>, the events <c>$upload-cancel</c> and <c>$upload-retry</c> act on it.</summary>
public sealed class UploadEntry
{
    private const int LongestName = 255;

    private readonly LiveUpload upload;
    private long? size;
    private UploadError? error;

    /// <summary>Whether a file of unknown size is held to what the others have left, rather than to the limit for one.</summary>
    private bool isHeldToTotal;

    internal UploadEntry(LiveUpload upload, string id, string? name, string? contentType, long? size)
    {
        (this.upload, Id, this.size) = (upload, id, size);
        var plain = string.Concat((name ?? "").Split('/', '\\')[^1].Where(character => !char.IsControl(character)).TakeLast(LongestName));
        Name = plain.Trim().Trim('.').Length > 0 ? plain.Trim() : "file";
        ContentType = contentType is { Length: > 0 and <= LongestName } ? contentType : "application/octet-stream";
    }

    /// <summary>Identifies the entry, also for <c>live-preview</c>.</summary>
    public string Id { get; }

    /// <summary>The name that the browser gave, without folders. Show it, but make up your own for storing the file.</summary>
    public string Name { get; }

    /// <summary>The media type that the browser claims.</summary>
    public string ContentType { get; }

    /// <summary>The file's size in bytes.</summary>
    public long Size => size ?? Received;

    /// <summary>When the file was last changed, as the browser claims. It is <see langword="null"/> for a file that came in a post, which doesn't say.</summary>
    public DateTimeOffset? LastModified { get; internal init; }

    /// <summary>How much has arrived, from 0 to 100.</summary>
    public int Progress => IsDone ? 100 : (int)(Received * 100 / Math.Max(Size, 1));

    /// <summary>Whether all of the file has arrived.</summary>
    public bool IsDone => File is { Error: null } file && file.Received == size;

    /// <summary>What went wrong, if anything.</summary>
    public UploadError? Error => error ?? (isHeldToTotal && File?.Error == UploadError.TooLarge ? UploadError.TotalTooLarge : File?.Error);

    /// <summary>The error, as a sentence in the user's language.</summary>
    public string? ErrorMessage => Error switch
    {
        null => null,
        UploadError.NotAccepted => Texts["This type of file is not accepted."],
        UploadError.TooLarge => Texts["The file is larger than {0}.", Readable(Math.Min(size ?? long.MaxValue, upload.MaxBytes))],
        UploadError.TotalTooLarge => Texts["The files together may not be larger than {0}.", Readable(upload.MaxTotalBytes!.Value)],
        UploadError.TooMany => upload.MaxFiles == 1 ? Texts["Only one file is allowed."] : Texts["At most {0} files are allowed.", upload.MaxFiles],
        UploadError.Cancelled => Texts["The upload was cancelled."],
        UploadError.Interrupted => Texts["The upload was interrupted."],
        _ => Texts["The server has no room for the file right now."],
    };

    /// <summary>Whether the error is one that another try could mend.</summary>
    public bool CanRetry => Error is UploadError.Cancelled or UploadError.Interrupted or UploadError.NoRoom or UploadError.TooMany
        || (Error is UploadError.TotalTooLarge && size <= upload.MaxTotalBytes);

    internal StagedFile? File { get; private set; }

    internal bool IsRetriedOnSubmit => Error is UploadError.Interrupted or UploadError.NoRoom;

    internal long Received => File?.Received ?? 0;

    /// <summary>What the client is to do: nothing more (+), nothing (-), try again with the next submit (!), or send the bytes under this ticket.</summary>
    internal string State => IsDone ? "+" : Error is null ? File!.Ticket : IsRetriedOnSubmit ? "!" : "-";

    private Translator Texts => upload.Texts;

    /// <summary>Opens the staged file. Dispose of the stream before the entry is consumed.</summary>
    /// <exception cref="InvalidOperationException">The file has not arrived completely, or has been consumed.</exception>
    public Stream OpenRead() => IsDone
        ? File!.OpenRead()
        : throw new InvalidOperationException("Only a completely uploaded file can be read, and only until ConsumeAsync has passed it on.");

    internal void Start(StagingArea staging, long room, Action changed)
    {
        File?.Delete();
        (File, error, isHeldToTotal) = (staging.Stage(size ?? Math.Min(upload.MaxBytes, room), changed), null, size is null && room < upload.MaxBytes);
    }

    /// <summary>A file that came without an announced size has ended.</summary>
    internal void Finish() => size = File is { Error: null } ? Received : size;

    internal void Fail(UploadError reason)
    {
        File?.Delete();
        (File, error) = (null, reason);
    }

    private string Readable(long bytes) => bytes switch
    {
        >= 1 << 30 => Texts["{0:0.#} GB", bytes / (double)(1 << 30)],
        >= 1 << 20 => Texts["{0:0.#} MB", bytes / (double)(1 << 20)],
        >= 1 << 10 => Texts["{0:0.#} KB", bytes / (double)(1 << 10)],
        _ => Texts["{0} bytes", bytes],
    };
}
