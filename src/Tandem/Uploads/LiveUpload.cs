using System.Text.Json;
using Tandem.Connections;
using Tandem.Forms;
using Tandem.Languages;
using Tandem.Uploads;
using Tandem.Views;

namespace Tandem;

/// <summary>
/// A file field of a view or component. Render its <see cref="Input"/> and <see cref="Entries"/>, and call
/// <see cref="ConsumeAsync"/> in the submit handler. Files that are not consumed are deleted when the owner unmounts.
/// </summary>
/// <param name="name">The input's name, which no other file field of the same owner may have.</param>
public sealed class LiveUpload(string name)
{
    /// <summary>Rejected files stay listed with their errors, but not without bound.</summary>
    private const int MostRejected = 20;

    private readonly List<UploadEntry> entries = [];
    private Mount? owner;
    private StagingArea? staging;
    private bool hasShownInput;

    /// <summary>
    /// The extensions and media types to accept, as HTML writes them: <c>.pdf,image/*</c>. By default, all. This judges
    /// the name and type that the browser claims, not the content.
    /// </summary>
    public string? Accept { get; init; }

    /// <summary>The most files. The default is 1, with which a new pick replaces the last.</summary>
    public int MaxFiles { get; init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxFiles)); } = 1;

    /// <summary>The most bytes in each file. The default is 100 MB.</summary>
    public long MaxBytes { get; init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxBytes)); } = 100 * 1024 * 1024;

    /// <summary>The most bytes in all of the field's files together. By default, only <see cref="MaxFiles"/> and <see cref="MaxBytes"/> bound that.</summary>
    public long? MaxTotalBytes { get; init => field = value is not <= 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxTotalBytes)); }

    /// <summary>Whether a file starts to upload when it is picked. By default it waits for the submit.</summary>
    public bool UploadOnPick { get; init; }

    /// <summary>Whether the browser holds the form back until a valid file has been picked.</summary>
    public bool Required { get; init; }

    /// <summary>The files that were picked and not yet consumed, in order.</summary>
    public IReadOnlyList<UploadEntry> Entries
    {
        get
        {
            // A view that is mounted anew in a step without the input must still take the files that the browser has.
            if (owner is not { IsGone: false } && Rendering.Current is { } mount)
            {
                AttachTo(mount);
            }

            return entries;
        }
    }

    /// <summary>Differs for every instance, so it tells whether the view has mounted anew.</summary>
    internal string Id { get; } = RandomId.Create();

    internal string Name => name;

    internal Mount Owner => owner!;

    internal Translator Texts => Owner.Page.Services.Texts;

    /// <summary>What the browser must know to send the files.</summary>
    internal string State => $"{Id} {(UploadOnPick ? "pick" : "submit")}{string.Concat(entries.Select(entry => $" {entry.Id}:{entry.State}"))}";

    /// <summary>The file input. Put it in a <c>label</c>, inside a <c>live-submit</c> form.</summary>
    /// <param name="attributes">Further attributes, as in <c>Input(("class", "wide"), ("capture", "user"))</c>.</param>
    public Html Input(params ReadOnlySpan<(string Name, object? Value)> attributes)
    {
        if (!hasShownInput || owner!.IsGone)
        {
            AttachTo(Rendering.Current ?? throw new InvalidOperationException($"Call Input() of the upload '{name}' from the Render of a view or component."));
            hasShownInput = true;
        }

        var isLive = !Owner.Page.Location.Route.IsHttpOnly;
        var count = entries.Count(entry => entry.Error is null || (isLive && entry.IsRetriedOnSubmit));
        var input = new ControlTag(attributes)
            .Set("type", "file").Set("name", name).Set("accept", Accept).Set("multiple", MaxFiles > 1).Set("required", Required && count == 0).Set("live-upload", isLive ? State : null);
        return $"""{input.Input()}<input type="hidden" name="live-upload" value="{Id}" disabled="{!isLive || count == 0}">""";
    }

    /// <summary>
    /// Passes each completely uploaded file to <paramref name="consume"/>, then deletes it and drops its entry. If that throws,
    /// the file and those after it stay for the next try.
    /// </summary>
    public async Task ConsumeAsync(Func<UploadEntry, Task> consume)
    {
        ArgumentNullException.ThrowIfNull(consume);
        foreach (var entry in entries.FindAll(entry => entry.IsDone))
        {
            await consume(entry);
            Remove(entry);
        }
    }

    internal bool IsNamedBy(IncomingEvent incoming) => incoming.Target == Owner.Id && PageEvents.TextOf(incoming.Payload, "field") == name;

    /// <summary>Returns false if the event concerns another field.</summary>
    internal bool TryHandle(IncomingEvent incoming)
    {
        var entry = entries.Find(entry => entry.Id == PageEvents.TextOf(incoming.Payload, "id"));
        switch (incoming.Name)
        {
            case "$upload-pick" when IsNamedBy(incoming) && PageEvents.Property(incoming.Payload, "files") is { ValueKind: JsonValueKind.Array } files:
                Pick(files);
                return true;
            case "$upload-cancel" when entry is { IsDone: false, Error: null, Received: > 0 }:
                entry.Fail(UploadError.Cancelled);
                return true;
            case "$upload-cancel" when entry is not null:
                Remove(entry);
                return true;
            case "$upload-fail" when entry is not null && entry.State == PageEvents.TextOf(incoming.Payload, "ticket"):
                entry.Fail(UploadError.Interrupted);
                return true;
            case "$upload-retry" when entry is { CanRetry: true }:
                Admit(entry);
                return true;
            default:
                return entry is not null;
        }
    }

    internal async Task ReceiveAsync(PostedFile posted, CancellationToken token)
    {
        var entry = Add(new(this, RandomId.Create(), posted.Name, posted.ContentType, size: null));
        if (entry.File is { } file)
        {
            await file.WriteAsync(0, posted.Content, token);
            entry.Finish();
        }
    }

    /// <summary>Drops the files that the next request would not find again. Returns a sentence for each that was not taken.</summary>
    internal IEnumerable<string> EndPost()
    {
        entries.FindAll(entry => entry.Error is null).ForEach(Remove);
        return entries.Select(entry => $"{entry.Name}: {entry.ErrorMessage}");
    }

    private static DateTimeOffset? TimeOf(JsonElement milliseconds) =>
        milliseconds.ValueKind == JsonValueKind.Number && milliseconds.TryGetDouble(out var value)
        && value >= DateTimeOffset.MinValue.ToUnixTimeMilliseconds() && value <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds((long)value)
            : null;

    private void AttachTo(Mount mount)
    {
        if (owner == mount)
        {
            return;
        }

        var uploads = PageUploads.Of(mount.Page);
        (owner, hasShownInput) = (mount, false);
        staging = mount.Page.Scope.GetRequiredService<StagingArea>();
        uploads.Remove(this);
        uploads.Add(this);
        mount.Own(new Detachment(this, mount, uploads));
    }

    private void Pick(JsonElement files)
    {
        foreach (var file in files.EnumerateArray().Take(MaxFiles + MostRejected))
        {
            var size = PageEvents.Property(file, "size") is { ValueKind: JsonValueKind.Number } number && number.TryGetInt64(out var bytes) ? bytes : -1;

            // A pick that is sent again after a reconnect has the same ids.
            if (PageEvents.TextOf(file, "id") is { Length: > 0 and <= 32 } entryId && entryId.All(char.IsAsciiLetterOrDigit) && size >= 0
                && !entries.Exists(entry => entry.Id == entryId))
            {
                Add(new(this, entryId, PageEvents.TextOf(file, "name"), PageEvents.TextOf(file, "type"), size) { LastModified = TimeOf(PageEvents.Property(file, "lastModified")) });
            }
        }
    }

    private UploadEntry Add(UploadEntry entry)
    {
        // A file that is refused must not take the place of a good one.
        var replacesAll = MaxFiles == 1 && Judge(entry) is null;
        entries.FindAll(other => replacesAll || (other.Error is not null && other.Name == entry.Name)).ForEach(Remove);
        entries.Add(entry);
        Admit(entry);
        entries.FindAll(other => other.Error is not null).SkipLast(MostRejected).ToList().ForEach(Remove);
        return entry;
    }

    private void Admit(UploadEntry entry)
    {
        var others = entries.FindAll(other => other != entry && other.Error is null);
        var room = MaxTotalBytes is { } total ? total - others.Sum(other => other.Size) : long.MaxValue;
        if ((Judge(entry) ?? (others.Count >= MaxFiles ? UploadError.TooMany : entry.Size > room ? UploadError.TotalTooLarge : null)) is { } error)
        {
            entry.Fail(error);
            return;
        }

        var mount = owner!;
        entry.Start(staging!, room, () => mount.Post(static () => default));
    }

    private UploadError? Judge(UploadEntry entry) =>
        !AcceptList.Allows(Accept, entry.Name, entry.ContentType) ? UploadError.NotAccepted
        : entry.Size > MaxBytes ? UploadError.TooLarge
        : entry.Size > MaxTotalBytes ? UploadError.TotalTooLarge
        : null;

    private void Remove(UploadEntry entry)
    {
        entry.File?.Delete();
        entries.Remove(entry);
    }

    private sealed class Detachment(LiveUpload upload, Mount mount, List<LiveUpload> uploads) : IDisposable
    {
        public void Dispose()
        {
            // The instance that renders the input has taken the field over from one that only listed its entries.
            if (upload.owner == mount)
            {
                upload.entries.ToList().ForEach(upload.Remove);
                uploads.Remove(upload);
            }
        }
    }
}
