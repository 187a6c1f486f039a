using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.DataProtection;
using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem.Views;

/// <summary>What a view needs to mount anew.</summary>
/// <param name="View">The view's class, which must still be the one at the URL.</param>
/// <param name="ViewId">The id that queued events address.</param>
/// <param name="Url">The path and query, without the path base.</param>
/// <param name="Owner">The session and user for whom it was issued.</param>
/// <param name="Culture">The name of the request's culture.</param>
/// <param name="UICulture">The name of its UI culture.</param>
/// <param name="Assets">The version of the scripts and styles that the document loaded.</param>
/// <param name="Assembly">For an embedded view, which no route names: where its class is.</param>
/// <param name="Parameters">For an embedded view, what its page passed to it.</param>
/// <param name="Items">What the app kept of the page's first request. Null if it kept nothing of any request at that time.</param>
internal sealed record PageToken(
    string View,
    int ViewId,
    string Url,
    string Owner,
    string Culture,
    string UICulture,
    string Assets,
    string? Assembly,
    Dictionary<string, string>? Parameters,
    Dictionary<string, string>? Items = null);

/// <summary>A page's kept members, by the path of their instance.</summary>
internal sealed record KeptToken(string View, string Owner, JsonElement State);

/// <summary>Protects the state that travels with a page. A format's version is part of its purpose, so a later one can try each in turn.</summary>
internal sealed partial class PageSeals(IDataProtectionProvider protection, ILogger<PageSeals> logger, TimeProvider time)
{
    private readonly Seal tokens = new(protection.CreateProtector("Tandem.Page.v1"), "a page's token", logger, time);
    private readonly Seal kept = new(protection.CreateProtector("Tandem.Kept.v1"), "kept state", logger, time);
    private readonly Seal flash = new(protection.CreateProtector("Tandem.Flash.v1"), "a flash cookie", logger, time);

    public static string OwnerOf(Page page) => OwnerOf(page.Caller, page.Location);

    public static string OwnerOf(Caller caller, Location location) =>
        Caller.IdOf(location.User) is { } user ? $"{caller.SessionId} {user}" : caller.SessionId ?? "";

    public string Seal(PageToken token) => tokens.Close(JsonSerializer.SerializeToUtf8Bytes(token, Formats.Default.PageToken));

    /// <summary>Seals the JSON of a <see cref="KeptToken"/>.</summary>
    public string SealKept(byte[] json) => kept.Close(json);

    /// <summary>Seals a JSON object of messages by kind.</summary>
    public string SealFlash(byte[] json) => flash.Close(json);

    public PageToken? OpenToken(string? text) => tokens.Open(text) is { } json ? JsonSerializer.Deserialize(json, Formats.Default.PageToken) : null;

    public KeptToken? OpenKept(string? text) => kept.Open(text) is { } json ? JsonSerializer.Deserialize(json, Formats.Default.KeptToken) : null;

    public Dictionary<string, string>? OpenFlash(string? text) =>
        flash.Open(text) is { } json ? JsonSerializer.Deserialize(json, Formats.Default.DictionaryStringString) : null;

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, MaxDepth = 128)]
    [JsonSerializable(typeof(PageToken))]
    [JsonSerializable(typeof(KeptToken))]
    [JsonSerializable(typeof(Dictionary<string, string>))]
    private sealed partial class Formats : JsonSerializerContext;
}
