// One node of an app that Tandem.Upgrade.Tests runs on two releases of Tandem at once.
using Tandem;
using Tandem.Upgrade.TestNode;

var builder = WebApplication.CreateSlimBuilder(args);
builder.Services
    .AddTandem(options => options.HeartbeatTimeout = TimeSpan.FromMinutes(5))
    .WithHistory("orders:*", count: 100)
    .WithHistory("desk:*", count: 100)
    .UseRedis(builder.Configuration["Redis"]!, "shop:");

var app = builder.Build();
app.MapLive<Shop>("/shop/{id}");
app.MapChannel<Desk>("desk:{id}");
app.MapSynced<Cart>("cart:{id}", options => options.Persist = true);

app.MapGet("/session", async (HttpContext context) =>
{
    var store = context.GetLiveSession().Store;
    return $"{await store.GetAsync<Order>("order")}, then {await store.GetAsync<Shipping>("shipping")}";
});
app.MapPost("/session/{item}", async (HttpContext context, string item) =>
{
    var store = context.GetLiveSession().Store;
    await store.SetAsync("order", new Order(item, Shipping.Express));
    await store.SetAsync("shipping", Shipping.Express);
});

app.MapGet("/orders/{id}", async (string id, IHistory history) =>
    string.Join(", ", (await history.ReadAsync(Order.Placed(id))).Entries.Concat((await history.ReadChannelAsync<Order>($"desk:{id}")).Entries).Select(entry => entry.Message)));
app.MapPost("/orders/{id}/{item}", async (string id, string item, IPubSub topics, IChannels channels) =>
{
    await topics.PublishAsync(Order.Placed(id), new(item, Shipping.Express));
    await channels.BroadcastAsync($"desk:{id}", "placed", new Order(item, Shipping.Express));
});

app.MapGet("/cart/{id}", async (string id, ISyncedObjects objects) =>
{
    using var cart = await objects.OpenAsync<Cart>($"cart:{id}");
    return $"{cart.Value.Shipping}: {string.Join(", ", cart.Value.Orders)}";
});
app.MapPost("/cart/{id}/{item}", async (string id, string item, int? padding, ISyncedObjects objects) =>
{
    using var cart = await objects.OpenAsync<Cart>($"cart:{id}");
    cart.Value.Orders.Add(new(item, Shipping.Express));
    cart.Value.Shipping = Shipping.Express;
    cart.Value.Note = new('x', padding ?? 0);
    cart.Value.Note = "";
    await cart.Value.ConfirmAsync();
});
app.Run();
