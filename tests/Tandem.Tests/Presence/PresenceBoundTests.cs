using Tandem.Bounds;
using Tandem.Tests.Channels;

namespace Tandem.Tests.Presence;

/// <summary>Presence has room for 100,000 bytes here.</summary>
public sealed class PresenceBoundTests : ChannelTest
{
    [Fact]
    public async Task Metadata_that_is_too_large_is_refused_and_the_entry_stays_as_it_was()
    {
        var app = await StartAsync();
        var ada = await JoinAsync(app, payload: new { name = "Ada", tracks = true });

        var answer = await ada.SendAsync("feel", new { mood = new string('x', 5000) });

        Assert.Contains("no room", (string?)answer.Body!["message"]);
        Assert.Equal(new Guest("Ada"), Assert.Single(await app.Get<IPresence>().ListAsync<Guest>("room:1")).Meta);
        Assert.Contains(app.Logs.Problems, entry => entry.Message.Contains("refused a tab's presence"));
    }

    [Fact]
    public async Task Large_entries_can_not_keep_ordinary_ones_out_and_all_give_their_room_back()
    {
        var app = await StartAsync();
        var (budget, members) = (app.Get<Budgets>().Of(Holder.Presence), new List<Member>());
        for (var index = 0; index < 12; index++)
        {
            members.Add(await JoinAsync(app, "room:flood", new { name = $"{index}", tracks = true }));
            await members[^1].SendAsync("feel", new { mood = new string('x', 2000) });
        }

        for (var index = 0; index < 20; index++)
        {
            members.Add(await Member.JoinAsync(members[0].Client, $"room:{index}", new { name = "Ada", tracks = true }));
        }

        Assert.All(members, member => Assert.False(member.Answer.IsFailure));
        Assert.InRange(budget.Used, 80_000, 100_000);
        await Wait.UntilAsync(() => Journal.Lines.Any(line => line.EndsWith(" Left", StringComparison.Ordinal)));
        await Task.WhenAll(members.Take(12).Select(member => member.CloseTabAsync()));
        await Wait.UntilAsync(() => budget.Used == 0);
    }

    private Task<TestApp> StartAsync() => StartAsync(services => services.AddTandem(options => options.Limits.MemoryBytes = 100_000 / Holder.Presence.Percent * 100));
}
