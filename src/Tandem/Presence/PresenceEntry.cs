using System.Text.Json;
using System.Text.Json.Serialization;

namespace Tandem.Presence;

/// <summary>One tab's presence, as it is stored and announced.</summary>
/// <param name="Node">The node that the tab is connected to.</param>
/// <param name="Id">Unique on that node.</param>
/// <param name="Revision">Counts the entry's changes.</param>
/// <param name="Key">The user.</param>
/// <param name="Meta">The app's metadata.</param>
/// <param name="Since">When the tab arrived.</param>
/// <param name="Changed">When the metadata was set.</param>
/// <param name="State">Only entries that are present are stored.</param>
/// <param name="Version">Of this format.</param>
internal sealed record PresenceEntry(
    string Node, string Id, long Revision, string Key, JsonElement Meta, DateTimeOffset Since, DateTimeOffset Changed, PresenceState State = PresenceState.Present, int Version = 1)
{
    /// <summary>The <see cref="Json.EnumNames"/> in the metadata.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public byte[]? Names { get; init; }

    /// <summary>Names this revision of the entry to clients.</summary>
    [JsonIgnore]
    public string Ref => $"{Node}.{Id}.{Revision}";

    public bool IsSameTab(PresenceEntry other) => Id == other.Id && Node == other.Node;
}

internal enum PresenceState
{
    Present,

    /// <summary>The tab left on purpose.</summary>
    Left,

    /// <summary>The tab is gone, but may be reloading or moving to another node.</summary>
    Lost,
}

[JsonSerializable(typeof(PresenceEntry))]
internal sealed partial class PresenceJson : JsonSerializerContext;
