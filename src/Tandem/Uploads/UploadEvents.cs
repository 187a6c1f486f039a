using System.Text;
using System.Text.Json;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Views;

namespace Tandem.Uploads;

/// <summary>Brings what browsers say about files, and the files of their posts, to the upload field that each is for.</summary>
internal sealed class UploadEvents : IPageExtension
{
    /// <summary>The name of the hidden field by which a submit says whose files it counts on.</summary>
    private const string Witness = "live-upload";

    private static readonly Failure Gone = new(Failure.Gone, "That file or its field is no longer on the page.");
    private static readonly Failure Lost = new(Failure.Invalid, "The server restarted, and the form's files must be uploaded again. Submit it once more.");

    public EventOutcome? Intercept(Page page, IncomingEvent incoming)
    {
        if (incoming.Name.StartsWith("$upload-", StringComparison.Ordinal))
        {
            return incoming.Name == "$upload-state" ? Describe(page, incoming) : Handle(page, incoming);
        }

        return incoming.Form == FormTrigger.Submit && HasLostFiles(page, incoming.Payload) ? new(Lost) : null;
    }

    public async Task<bool> TryReceiveAsync(Page page, int target, PostedFile file, CancellationToken token)
    {
        var named = PageUploads.Of(page).FindAll(upload => upload.Name == file.Field);
        if ((named.Find(upload => upload.Owner.Id == target) ?? named.FirstOrDefault()) is not { } receiver)
        {
            return false;
        }

        await receiver.ReceiveAsync(file, token);
        return true;
    }

    public IEnumerable<string> EndPost(Page page) => [.. PageUploads.Of(page).SelectMany(upload => upload.EndPost())];

    private static EventOutcome Describe(Page page, IncomingEvent incoming) => PageUploads.Of(page).Find(upload => upload.IsNamedBy(incoming)) is { } upload
        ? new(Value: new(Encoding.UTF8.GetBytes($"\"{JsonEncodedText.Encode(upload.State)}\"")))
        : new(Gone);

    private static EventOutcome Handle(Page page, IncomingEvent incoming)
    {
        var handler = PageUploads.Of(page).Find(upload => upload.TryHandle(incoming));
        handler?.Owner.Rendering.Invalidate();
        return new(handler is null ? Gone : null);
    }

    private static bool HasLostFiles(Page page, JsonElement payload)
    {
        var witness = PageEvents.Property(payload, Witness);
        return witness.ValueKind == JsonValueKind.Array ? witness.EnumerateArray().Any(IsLost) : IsLost(witness);

        bool IsLost(JsonElement id) => id.ValueKind == JsonValueKind.String && !PageUploads.Of(page).Exists(upload => id.ValueEquals(upload.Id));
    }
}
