using Tandem.Bounds;
using Tandem.Tests.Channels;

namespace Tandem.Tests.Storage;

public sealed class ConnectionValuesTests : ChannelTest
{
    [Fact]
    public async Task A_connection_that_holds_much_is_refused_more_and_is_closed_to_make_room_for_an_ordinary_one()
    {
        var app = await StartAsync(services => services.AddTandem(options => options.Limits.MemoryBytes = 400_000 / Holder.ConnectionValues.Percent * 100));
        var (budget, all) = (app.Get<Budgets>().Of(Holder.ConnectionValues), new List<LiveConnection>());
        for (var index = 0; index < 5; index++)
        {
            all.Add(app.Get<LiveConnections>().Find((await ConnectAsync(app)).Id!)!);
        }

        await Assert.ThrowsAsync<LiveException>(() => all[0].Store.SetAsync("a", new string('x', 100_000)).AsTask());
        await Task.WhenAll(all.Take(4).Select(connection => connection.Store.SetAsync("a", new string('x', 99_000)).AsTask()));
        await Assert.ThrowsAsync<LiveException>(() => all[4].Store.SetAsync("a", new string('x', 99_000)).AsTask());
        await all[4].Store.SetAsync("a", new string('x', 2000));

        await Wait.UntilAsync(() => all.Count(connection => connection.CloseCode == "overloaded") == 1);
        Assert.Null(all[4].CloseCode);
        all.ForEach(connection => connection.Close());
        await Wait.UntilAsync(() => budget.Used == 0);
    }
}
