using System.Text.Encodings.Web;
using System.Text.Json;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Keep;

namespace Tandem.Views;

/// <summary>The <see cref="KeepAttribute"/> members of all instances on a page, as one protected value that the browser holds.</summary>
internal sealed class KeptState(Page page)
{
    // The JSON is encrypted and never stands in markup, so text in other scripts need not swell to escapes.
    private static readonly JsonWriterOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, SkipValidation = true };

    private readonly HashSet<Mount> keepers = [];
    private Dictionary<string, JsonElement>? restored;
    private byte[] last = [];

    /// <summary>The protected form of the state as of the last <see cref="Update"/>; null if there is none, or too much.</summary>
    public string? Sealed { get; private set; }

    /// <summary>Offers a browser's copy to the instances that mount until the first render. A copy for another view or owner is ignored.</summary>
    public static void Restore(Page page, string? text)
    {
        if (page.Services.Seals.OpenKept(text) is { } token && token.View == page.Location.Route.View.FullName && token.Owner == PageSeals.OwnerOf(page)
            && token.State.ValueKind == JsonValueKind.Object)
        {
            page.Kept.restored = token.State.EnumerateObject().ToDictionary(static entry => entry.Name, static entry => entry.Value);
        }
    }

    /// <summary>Returns whether the instance got its members back.</summary>
    public bool Add(Mount mount)
    {
        keepers.Add(mount);
        if (restored is null || !restored.TryGetValue(mount.Path, out var members))
        {
            return false;
        }

        KeptMembers.Restore(mount.Instance, members, page.Services.Json, page.Services.Logger);
        return true;
    }

    public void Remove(Mount mount)
    {
        keepers.Remove(mount);

        // Paths are relative to the view, so what one view kept means nothing to the next.
        if (mount.Instance is LiveView)
        {
            restored = null;
        }
    }

    /// <summary>A render is over. What a failure has kept from mounting still has its state coming.</summary>
    public void ForgetRestored(PageFaults? except) =>
        restored = except is null || restored is null ? null : Unclaimed().Where(entry => except.Covers(entry.Key)).ToDictionary() is { Count: > 0 } waiting ? waiting : null;

    /// <summary>Returns whether <see cref="Sealed"/> changed.</summary>
    /// <param name="tooLarge">Set when the state has changed to something over the limit.</param>
    public bool Update(out Failure? tooLarge)
    {
        tooLarge = null;
        using var json = PooledBuffer.Rent();
        if (keepers.Count > 0 || restored is not null)
        {
            Write(json);
        }

        if (json.Span.SequenceEqual(last))
        {
            return false;
        }

        last = json.ToArray();

        // It comes back in one message, in base64 and beside the page's token.
        var limits = page.Services.Core.Limits;
        var limit = Math.Min(limits.MaxKeptBytes, Math.Max(limits.MaxMessageBytes / 4, (limits.MaxMessageBytes / 4 * 3) - 2048));
        if (last.Length > limit)
        {
            ViewLog.KeptTooLarge(page.Services.Logger, page.View.Type.Name, last.Length, limit);
            tooLarge = new(Failure.Limit, $"This page's kept state is over the limit of {limit} bytes, so it would not survive a restart.");
        }

        Sealed = last.Length == 0 || tooLarge is not null ? null : page.Services.Seals.SealKept(last);
        return true;
    }

    private IEnumerable<KeyValuePair<string, JsonElement>> Unclaimed() => restored?.ExceptBy(keepers.Select(static mount => mount.Path), static entry => entry.Key) ?? [];

    private void Write(PooledBuffer json)
    {
        using var writer = new Utf8JsonWriter(json, Compact);
        writer.WriteStartObject();
        writer.WriteString("view"u8, page.View.Type.FullName);
        writer.WriteString("owner"u8, PageSeals.OwnerOf(page));
        writer.WriteStartObject("state"u8);
        foreach (var mount in keepers)
        {
            writer.WritePropertyName(mount.Path);
            KeptMembers.Write(mount.Instance, writer, page.Services.Json);
        }

        foreach (var (path, members) in Unclaimed())
        {
            writer.WritePropertyName(path);
            members.WriteTo(writer);
        }

        writer.WriteEndObject();
        writer.WriteEndObject();
    }
}
