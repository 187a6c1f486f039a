using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Tandem.History;
using Tandem.Json;
using Tandem.Keep;
using Tandem.Presence;
using Tandem.Sessions;
using Tandem.Tests.PubSub;

namespace Tandem.Tests.Json;

/// <summary>Two releases of an app share their stores. The old one writes, and the new one reads.</summary>
public abstract partial class DeployTests(bool usesReflection) : IAsyncLifetime
{
    private static readonly Before.Order Tea = new("tea", Before.Shipping.Express);
    private static readonly Before.Order ByPigeon = new("seed", Before.Shipping.Pigeon);
    private static readonly After.Order TeaAfter = new("tea", After.Delivery.Express);

    private readonly SharedBackplane backplane = new();
    private TestApp old = null!;
    private TestApp next = null!;
    private LiveStore oldSession = null!;
    private LiveStore nextSession = null!;

    private IEnumerable<string> Warnings => next.Logs.Problems.Where(entry => entry.Category.StartsWith("Tandem", StringComparison.Ordinal)).Select(entry => entry.Message);

    public async ValueTask InitializeAsync()
    {
        old = await StartAsync(Before.Types.Default, _ => { });
        next = await StartAsync(After.AfterTypes.Default, services => services
            .AddSingleton(old.Get<ISessionStore>()).AddSingleton(old.Get<IHistoryStore>()).AddSingleton(old.Get<IPresenceStore>()));
        (oldSession, nextSession) = (new SessionValues(old.Get<SessionServices>(), "visitor"), new SessionValues(next.Get<SessionServices>(), "visitor"));
    }

    public async ValueTask DisposeAsync()
    {
        await next.DisposeAsync();
        await old.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Enums_keep_their_names_at_any_depth()
    {
        const Before.Shipping Express = Before.Shipping.Express;
        await oldSession.SetAsync("bare", Express);
        await oldSession.SetAsync("depot", new Before.Depot(
            Express, Before.Extras.Wrapped | Before.Extras.Insured, 1, [Tea, new("jam", (Before.Shipping)9)],
            new() { [Express] = [Before.Shipping.Standard, Express] }, (Express, 1), [new Before.Ship(Express), new Before.Wrap(Before.Extras.Wrapped)]));

        var depot = (await nextSession.GetAsync<After.Depot>("depot"))!;

        Assert.Equal(After.Delivery.Express, await nextSession.GetAsync<After.Delivery>("bare"));
        Assert.Equal((After.Delivery.Express, After.Extras.Wrapped | After.Extras.Insured, 1, (After.Delivery.Express, 1)), (depot.Maybe, depot.Extras, depot.Count, depot.Pair));
        Assert.Equal([TeaAfter, new("jam", (After.Delivery)9)], depot.Orders);
        Assert.Equal([After.Delivery.Standard, After.Delivery.Express], depot.Routes[After.Delivery.Express]);
        Assert.Equal([new After.Ship(After.Delivery.Express), new After.Wrap(After.Extras.Wrapped)], depot.Steps);
        Assert.Empty(Warnings);
    }

    [Fact]
    public async Task A_session_value_with_a_member_that_is_gone_starts_anew_with_a_warning()
    {
        await oldSession.SetAsync("order", ByPigeon);

        Assert.Null(await nextSession.GetAsync<After.Order>("order"));
        Assert.Equal(TeaAfter, await nextSession.GetOrAddAsync("order", () => TeaAfter));
        Assert.Equal(Tea, await oldSession.GetAsync<Before.Order>("order"));
        Assert.Contains("Delivery has no member Pigeon", Assert.Single(Warnings));
    }

    [Fact]
    public async Task A_record_starts_anew_if_a_property_was_renamed_or_retyped_but_not_if_one_was_added()
    {
        await oldSession.SetAsync("line", new Before.Line("pen", 3));

        var grown = (await nextSession.GetAsync<After.Grown>("line"))!;
        Assert.Equal(("pen", 3, 0, null, "piece", 0), (grown.Product, grown.Quantity, grown.Discount, grown.Note, grown.Unit, grown.Tags.Count));
        Assert.Empty(Warnings);

        Assert.Null(await nextSession.GetAsync<After.RenamedText>("line"));
        Assert.Null(await nextSession.GetAsync<After.RenamedNumber>("line"));
        Assert.Null(await nextSession.GetAsync<After.RenamedSetter>("line"));
        Assert.Null(await nextSession.GetAsync<After.Retyped>("line"));
        Assert.Equal(4, Warnings.Count());
    }

    [Fact]
    public async Task A_value_without_names_is_read_by_its_numbers_and_one_with_names_is_plain_JSON_still()
    {
        var store = old.Get<ISessionStore>();
        await store.SetAsync("visitor", "released", """{"item":"tea","shipping":2}"""u8.ToArray(), TimeSpan.FromHours(1));
        await oldSession.SetAsync("order", Tea);

        Assert.Equal(TeaAfter, await nextSession.GetAsync<After.Order>("released"));
        Assert.Equal(Tea, JsonSerializer.Deserialize<Before.Order>(await store.GetAsync("visitor", "order"), JsonSerializerOptions.Web));
    }

    [Fact]
    public void Kept_records_go_by_name_and_start_anew_where_they_no_longer_fit()
    {
        var (buffer, page) = (new ArrayBufferWriter<byte>(), new After.Page());
        using (var writer = new Utf8JsonWriter(buffer))
        {
            KeptMembers.Write(new Before.Page { Order = Tea, Line = new("pen", 3) }, writer, old.Get<AppJson>());
        }

        KeptMembers.Restore(page, JsonElement.Parse(buffer.WrittenSpan), next.Get<AppJson>(), next.Get<ILoggerFactory>().CreateLogger("Tandem"));

        Assert.Equal((TeaAfter, "none"), (page.Order, page.Line.Article));
        Assert.Contains("RenamedText.article is missing", Assert.Single(Warnings));
    }

    [Fact]
    public async Task A_message_from_the_other_release_goes_by_name_or_is_a_gap()
    {
        using var listener = await next.ListenAsync(new Topic<After.Order>("news"));

        await old.PublishAsync(new Topic<Before.Order>("news"), ByPigeon);
        await old.PublishAsync(new Topic<Before.Order>("news"), Tea);

        await listener.GetsAsync(TeaAfter);
        Assert.Equal([(null!, true), (TeaAfter, false)], listener.Seen);
    }

    [Fact]
    public async Task History_goes_by_name_and_pages_past_what_no_longer_fits()
    {
        foreach (var order in new[] { Tea, ByPigeon })
        {
            await old.PublishAsync(new Topic<Before.Order>("kept:1"), order);
            await old.Get<IChannels>().BroadcastAsync("kept:1", "placed", order);
        }

        var history = next.Get<IHistory>();
        foreach (var page in new[] { await history.ReadAsync(new Topic<After.Order>("kept:1"), limit: 1), await history.ReadChannelAsync<After.Order>("kept:1") })
        {
            Assert.Equal((TeaAfter, true), (Assert.Single(page.Entries).Message, page.HasGap));
        }

        Assert.Contains("in a history no longer fits Order", Assert.Single(Warnings));
    }

    [Fact]
    public async Task An_interceptor_goes_by_name_and_other_members_get_the_senders_JSON_unchanged()
    {
        await using var client = await WireClient.ConnectAsync(next.Url);
        await client.JoinAsync("channel", new { name = "desk:translated", member = Guid.NewGuid() });
        await client.JoinAsync("channel", new { name = "desk:plain", member = Guid.NewGuid() });

        await old.Get<IChannels>().BroadcastAsync("desk:translated", "placed", ByPigeon);
        await old.Get<IChannels>().BroadcastAsync("desk:translated", "placed", Tea);
        Assert.Equal("Express", (string?)(await client.PushAsync()).Body);
        await old.Get<IChannels>().BroadcastAsync("desk:plain", "placed", Tea);
        var plain = await client.PushAsync();

        Assert.Equal(("""{"item":"tea","shipping":1}""", plain.ToString().Length), (plain.Body!.ToJsonString(), plain.Bytes));
    }

    [Fact]
    public async Task Presence_goes_by_name_and_leaves_out_what_no_longer_fits()
    {
        await using WireClient one = await WireClient.ConnectAsync(old.Url), two = await WireClient.ConnectAsync(old.Url);
        await one.JoinAsync("channel", new { name = "lobby:1", member = Guid.NewGuid(), payload = Tea.Item });
        await two.JoinAsync("channel", new { name = "lobby:1", member = Guid.NewGuid(), payload = ByPigeon.Item });
        Assert.Equal(2, (await old.Get<IPresence>().ListAsync<Before.Order>("lobby:1")).Count);

        var user = Assert.Single(await next.Get<IPresence>().ListAsync<After.Order>("lobby:1"));

        Assert.Equal(TeaAfter, user.Meta);
        Assert.Contains("in presence", Assert.Single(Warnings));
    }

    private Task<TestApp> StartAsync(IJsonTypeInfoResolver generated, Action<IServiceCollection> share) => TestApp.StartAsync(
        app =>
        {
            app.MapChannel<Desk>("desk:{id}");
            app.MapChannel<Lobby>("lobby:{id}");
        },
        builder =>
        {
            builder.Services.AddTandem().WithHistory("kept:*", count: 10);
            builder.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.TypeInfoResolver = usesReflection ? new DefaultJsonTypeInfoResolver() : generated);
            backplane.AddTo(builder.Services);
            share(builder.Services);
        });

    public sealed class WithReflection() : DeployTests(usesReflection: true);

    /// <summary>As under Native AOT.</summary>
    public sealed class WithGeneratedMetadata() : DeployTests(usesReflection: false);

    private sealed partial class Desk : LiveChannel
    {
        protected internal override ValueTask<object?> JoinAsync()
        {
            if (Params["id"] == "translated")
            {
                Intercept<After.Order, string>("placed", order => order.Shipping.ToString());
            }

            return default;
        }
    }

    private sealed partial class Lobby : LiveChannel
    {
        protected internal override async ValueTask<object?> JoinAsync()
        {
            var order = ReadJoinPayload<string>() == Tea.Item ? Tea : ByPigeon;
            await (await WatchPresenceAsync<Before.Order>(tellClient: false)).TrackAsync(order.Item, order);
            return null;
        }
    }
}
