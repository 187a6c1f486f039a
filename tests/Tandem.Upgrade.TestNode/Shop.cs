namespace Tandem.Upgrade.TestNode;

internal enum Shipping
{
    Standard,
    Express,
}

internal sealed record Order(string Item, Shipping Shipping)
{
    public static Topic<Order> Placed(string shop) => new($"orders:{shop}");

    public override string ToString() => $"{Item} by {Shipping}";
}

[Synced]
internal sealed partial class Cart
{
    [Writable] public partial SyncedList<Order> Orders { get; } = [];

    public partial Shipping Shipping { get; set; }

    public partial string Note { get; set; } = "";
}

internal sealed partial class Desk : LiveChannel
{
    [LiveEvent] private async Task Place(Order order) => await BroadcastAsync("placed", order);
}

internal sealed partial class Shop : LiveView
{
    [Keep] private readonly List<Order> picked = [];
    private LivePresence<Order> visitors = null!;
    private Order? heard;
    private string draft = "";

    protected override async ValueTask MountAsync()
    {
        Subscribe(Order.Placed(Params["id"]!), order => heard = order);
        visitors = await WatchPresenceAsync<Order>($"shop:{Params["id"]}");
        if (Params["visitor"] is { } name)
        {
            await visitors.TrackAsync(name, new(name, Shipping.Express));
        }
    }

    protected override Html Render() => $"""
        <form id="order" live-change="edit" live-submit="pick"><input id="item" name="item" value="{draft}"><button>Pick</button></form>
        <output id="draft">{draft}</output>
        <ul id="picked">{Html.Each(picked, order => order.Item, order => $"<li>{order.ToString()}</li>")}</ul>
        <output id="heard">{heard?.ToString()}</output>
        <output id="visitors">{string.Join(", ", visitors.Users.Select(user => user.Meta))}</output>
        """;

    [LiveEvent(Idempotent = true)] private void Edit(string? item) => draft = item ?? "";

    [LiveEvent] private void Pick(string item) => picked.Add(new(item, Shipping.Express));
}
