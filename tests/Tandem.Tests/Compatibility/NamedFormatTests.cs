using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using Tandem.History;
using Tandem.Json;
using Tandem.Keep;
using Tandem.Presence;
using Tandem.Sync;
using Tandem.Tests.Json;

namespace Tandem.Tests.Compatibility;

/// <summary>In the fixture, <c>Express</c> is 1. In the types that read it, it is 2.</summary>
public sealed class NamedFormatTests
{
    private static readonly JsonNode Fixture = JsonNode.Parse(File.ReadAllText(Recorded.PathOf("names-1.json")))!;
    private static readonly AppJson Json = new(new OptionsWrapper<JsonOptions>(new()));
    private static readonly After.Order Tea = new("tea", After.Delivery.Express);

    [Fact]
    public void A_session_value_or_a_message_is_still_written_and_read()
    {
        Assert.Equal(Bytes("value"), Margin.Join(StoredJson.Of(new Before.Order("tea", Before.Shipping.Express), Json.Lossless)));
        Assert.Equal(Tea, Margin.Split(Bytes("value")).Read<After.Order>(Json.Lossless));
    }

    [Fact]
    public void History_kept_state_and_presence_are_still_read()
    {
        var message = FeedMessage.Read(Convert.FromBase64String((string)Fixture["message"]!), default);
        var page = new After.Page();
        KeptMembers.Restore(page, JsonElement.Parse(Bytes("kept")), Json, NullLogger.Instance);
        var user = new RosterUser([JsonSerializer.Deserialize(Bytes("presence"), PresenceJson.Default.PresenceEntry)!]);

        Assert.Equal([Tea, Tea, Tea], [new StoredJson(message.Body.Bytes, message.Names).Read<After.Order>(Json.Options), page.Order!, user.As<After.Order>(Json)!.Meta]);
    }

    [Fact]
    public async Task A_shared_object_is_still_read_and_its_unknown_property_carried()
    {
        await using var app = await TestApp.StartAsync(app => app.MapSynced<Shop>("shop"));
        var key = new SyncKey("shop", TimeSpan.FromMinutes(10));
        await app.Get<ISyncStore>().CreateAsync(key, "e", Bytes("snapshot"));
        await app.Get<ISyncStore>().AppendAsync(key, "e", 0, [Bytes("entry")]);

        using var shop = await app.Get<ISyncedObjects>().OpenAsync<Shop>("shop");

        Assert.Equal((After.Delivery.Express, Tea), (shop.Value.Shipping, shop.Value.Last));
        Assert.Contains("""
            "stock":7},"7":{"tea":5}
            """, Encoding.UTF8.GetString(((ISynced)shop.Value).Node!.Replica.Snapshot().Encode()));
    }

    private static byte[] Bytes(string name) => Encoding.UTF8.GetBytes((string)Fixture[name]!);
}

[Synced]
internal sealed partial class Shop
{
    public partial After.Delivery Shipping { get; set; }

    public partial After.Order? Last { get; set; }
}
