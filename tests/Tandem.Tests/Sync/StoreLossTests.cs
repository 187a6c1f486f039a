using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Tandem.Sync;

namespace Tandem.Tests.Sync;

/// <summary>The store loses an object that one node holds, and another node is the first to ask for it.</summary>
public sealed class StoreLossTests : SyncTest
{
    private readonly Cluster cluster = new();
    private readonly ConcurrentQueue<string> rollbacks = new();

    [Fact]
    public async Task The_holder_puts_its_copy_back_under_what_the_newcomer_has_confirmed()
    {
        var (holder, held) = await OpenAtNewNodeAsync("holder");
        await AddAsync(held, "a", "b");
        LoseStore();
        var (_, late) = await OpenAtNewNodeAsync("newcomer");
        await AddAsync(late, "c", "d", "e");

        await RecoverAsync(held, late, "a b c d e");
        Assert.Contains(ProblemsOf(holder), entry => entry.Message.Contains("put them back"));
        Assert.Empty(rollbacks);
    }

    [Fact]
    public async Task A_browser_that_goes_on_at_the_newcomer_does_not_hide_the_loss_of_its_earlier_changes()
    {
        const string Writer = "one-browser-at-two-nodes";
        var (holder, held) = await OpenAtNewNodeAsync("holder");
        await (await JoinAsync(holder, writer: Writer)).SendAsync("""[[0,0,"a",1]]""", number: 1);
        await held.ConfirmAsync();
        LoseStore();
        var (newcomer, late) = await OpenAtNewNodeAsync("newcomer");
        await (await JoinAsync(newcomer, writer: Writer)).SendAsync("""[[0,0,"b",2]]""", number: 2);
        await late.ConfirmAsync();

        await RecoverAsync(held, late, "");
        Assert.Equal((1, 2), (late.A, late.B));
        Assert.Empty(rollbacks);
    }

    [Theory]
    [InlineData(3, 2, "a0 a1 a2")]
    [InlineData(2, 3, "b0 b1 b2")]
    public async Task Of_two_copies_that_can_not_be_joined_the_more_advanced_wins_and_the_other_is_told(int before, int after, string expected)
    {
        var (holder, held) = await OpenAtNewNodeAsync("holder");
        await AddAsync(held, [.. Enumerable.Range(0, before).Select(n => $"a{n}")]);
        LoseStore();
        var (newcomer, late) = await OpenAtNewNodeAsync("newcomer");
        await AddAsync(late, [.. Enumerable.Range(0, after).Select(n => $"b{n}")]);
        var (at, _, encode) = ((ISynced)late).Node!.Replica.Snapshot();
        await cluster.CompactAsync(new("board:1", null), at.Epoch, at.Version, encode());

        await RecoverAsync(held, late, expected);
        var (name, loser) = before > after ? ("newcomer", newcomer) : ("holder", holder);
        Assert.Contains(name, rollbacks);
        Assert.Contains(ProblemsOf(loser), entry => entry.Level == LogLevel.Error && entry.Message.Contains("'board:1' was rolled back"));
    }

    [Fact]
    public async Task Changes_whose_list_the_holder_had_replaced_are_reported_as_rolled_back()
    {
        var (_, held) = await OpenAtNewNodeAsync("holder");
        held.Notes = [];
        await AddAsync(held, "a");
        LoseStore();
        var (_, late) = await OpenAtNewNodeAsync("newcomer");
        await AddAsync(late, "b");

        await RecoverAsync(held, late, "a");
        Assert.Contains("holder", rollbacks);
    }

    private static async Task AddAsync(Board board, params string[] texts)
    {
        Array.ForEach(texts, text => board.Notes.Add(new() { Text = text }));
        await board.ConfirmAsync().WaitAsync(Wait.Deadline);
    }

    /// <summary>The holder hears nothing until <see cref="RecoverAsync"/>.</summary>
    private void LoseStore() => (cluster.Data, cluster.Backplane) = (new MemorySyncStore(TimeProvider.System), new());

    private async Task RecoverAsync(Board held, Board late, string expected)
    {
        foreach (var board in new ISynced[] { held, late, held })
        {
            await board.Node!.Replica.Log.CatchUpAsync().WaitAsync(Wait.Deadline);
        }

        var (_, loaded) = await OpenAtNewNodeAsync("witness");
        Assert.All([held, late, loaded], board => Assert.Equal(expected, string.Join(' ', board.Notes.Select(note => note.Text))));
    }

    private async Task<(TestApp App, Board Board)> OpenAtNewNodeAsync(string name)
    {
        var app = await StartAsync(
            options => (options.Persist, options.Opened) = (true, (board, _) => board.OnChange(change =>
            {
                if (change.IsRollback)
                {
                    rollbacks.Enqueue(name);
                }
            })),
            cluster.Join);
        return (app, await OpenAsync(app));
    }
}
