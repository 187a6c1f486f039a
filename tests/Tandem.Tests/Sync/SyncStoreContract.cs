using System.Text;
using Tandem.Sync;

namespace Tandem.Tests.Sync;

/// <summary>What every store of shared objects must do.</summary>
public abstract class SyncStoreContract
{
    private readonly SyncKey key = new($"board:{{ü}}/../{Guid.NewGuid()}", Lifetime: null);

    private protected abstract ISyncStore Store { get; }

    [Fact]
    public async Task An_unknown_object_has_no_log_and_takes_no_entries()
    {
        Assert.Null(await Store.AppendAsync(key, "e", 0, Entries("a")));
        await Store.CompactAsync(key, "e", 1, Bytes("s"));
        Assert.Null(await Store.ReadAsync(key, null, 0));
    }

    [Fact]
    public async Task The_first_to_create_an_object_wins()
    {
        var logs = await Task.WhenAll(Enumerable.Range(0, 8).Select(n => Task.Run(async () => Show(await Store.CreateAsync(key, $"e{n}", Bytes($"s{n}"))))));
        Assert.Matches(@"^e(\d) 0 s\1 \[\]$", Assert.Single(logs.Distinct()));
    }

    [Fact]
    public async Task A_snapshot_is_replaced_only_by_one_who_names_its_position_and_the_entries_after_it_stay()
    {
        await StartAsync("a", "b");
        await Store.CompactAsync(key, "e", 1, Bytes("sa"));
        Assert.Equal("e 1 sa [b]", Show(await Store.CreateAsync(key, "f", Bytes("t"), replaces: new("d", 1))));
        Assert.Equal("e 1 sa [b]", Show(await Store.CreateAsync(key, "f", Bytes("t"), replaces: new("e", 0))));
        Assert.Equal("f 0 t [b]", Show(await Store.CreateAsync(key, "f", Bytes("t"), replaces: new("e", 1))));
        Assert.Null(await Store.AppendAsync(key, "e", 1, Entries("x")));
        Assert.Equal(2, await Store.AppendAsync(key, "f", 0, Entries("c")));
        var log = await Store.ReadAsync(key, "e", 1);
        Assert.Equal(("f 0 t [b,c]", false), (Show(log), log!.HasLostEntries));
    }

    [Fact]
    public async Task A_log_is_deleted_only_by_one_who_names_its_end()
    {
        await StartAsync("a");
        await Store.DeleteAsync(key, new("e", 0));
        await Store.DeleteAsync(key, new("other", 1));
        Assert.Equal("e 0 s [a]", Show(await Store.ReadAsync(key, null, 0)));

        await Store.DeleteAsync(key, new("e", 1));
        Assert.Null(await Store.ReadAsync(key, "e", 1));
        var next = await Store.CreateAsync(key, "f", Bytes("t"));
        Assert.Equal(("f 0 t []", false), (Show(next), next.HasLostEntries));
    }

    [Theory]
    [InlineData("e", 0, "e 0 - [a,b,ç]")]
    [InlineData("e", 2, "e 2 - [ç]")]
    [InlineData("e", 3, "e 3 - []")]
    [InlineData("e", 4, "e 0 s [a,b,ç]")]
    [InlineData("other", 2, "e 0 s [a,b,ç]")]
    [InlineData(null, 0, "e 0 s [a,b,ç]")]
    public async Task A_reader_gets_what_it_lacks(string? epoch, long after, string expected)
    {
        await StartAsync("a", "b", "ç");
        Assert.Equal(expected, Show(await Store.ReadAsync(key, epoch, after)));
    }

    [Fact]
    public async Task An_append_may_be_behind_but_not_ahead_or_of_another_epoch()
    {
        await StartAsync("a", "b");
        Assert.Null(await Store.AppendAsync(key, "other", 0, Entries("x")));
        Assert.Null(await Store.AppendAsync(key, "e", 3, Entries("x")));
        Assert.Equal(4, await Store.AppendAsync(key, "e", 1, Entries("c", "d")));
        Assert.Equal("e 0 - [a,b,c,d]", Show(await Store.ReadAsync(key, "e", 0)));
    }

    [Fact]
    public async Task Concurrent_appends_get_one_order_and_stay_together()
    {
        await Store.CreateAsync(key, "e", Bytes("s"));
        var heads = await Task.WhenAll(Enumerable.Range(0, 30).Select(n => Task.Run(async () => await Store.AppendAsync(key, "e", 0, Entries($"{n}a", $"{n}b")))));
        var log = (await Store.ReadAsync(key, "e", 0))!;
        Assert.Equal(60, log.Head);
        Assert.All(heads, (head, n) => Assert.Equal(Entries($"{n}a", $"{n}b"), log.Entries.Skip((int)head! - 2).Take(2)));
    }

    [Fact]
    public async Task A_snapshot_takes_the_place_of_the_entries_before_it()
    {
        await StartAsync("a", "b", "c");
        await Store.CompactAsync(key, "e", 2, Bytes("ab"));
        await Store.CompactAsync(key, "e", 1, Bytes("older"));
        await Store.CompactAsync(key, "e", 4, Bytes("ahead"));
        await Store.CompactAsync(key, "other", 3, Bytes("foreign"));
        Assert.Equal("e 2 ab [c]", Show(await Store.ReadAsync(key, "e", 1)));
        Assert.Equal("e 2 - [c]", Show(await Store.ReadAsync(key, "e", 2)));

        await Store.CompactAsync(key, "e", 3, Bytes("abc"));
        Assert.Equal(4, await Store.AppendAsync(key, "e", 1, Entries("d")));
        Assert.Equal("e 3 abc [d]", Show(await Store.ReadAsync(key, null, 0)));
    }

    [Fact]
    public async Task An_object_with_a_lifetime_goes_once_no_call_has_named_it_for_that_long()
    {
        var brief = new SyncKey($"brief:{Guid.NewGuid()}", TimeSpan.FromMinutes(10));
        await StartAsync("a");
        await Store.CreateAsync(brief, "e", Bytes("s"));
        await PassAsync(TimeSpan.FromMinutes(8));
        Assert.Equal(1, await Store.AppendAsync(brief, "e", 0, Entries("a")));
        await PassAsync(TimeSpan.FromMinutes(8));
        Assert.NotNull(await Store.ReadAsync(brief, "e", 1));
        await PassAsync(TimeSpan.FromMinutes(8));
        Assert.Equal("e 0 s [a]", Show(await Store.ReadAsync(brief, null, 0)));

        await PassAsync(TimeSpan.FromMinutes(11));
        Assert.Null(await Store.ReadAsync(brief, null, 0));
        Assert.Equal("e 0 s [a]", Show(await Store.ReadAsync(key, null, 0)));
    }

    private protected static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private protected static byte[][] Entries(params string[] texts) => [.. texts.Select(Bytes)];

    private protected static string Show(SyncLog? log) => log is null
        ? "none"
        : $"{log.Epoch} {log.Version} {Encoding.UTF8.GetString(log.Snapshot ?? Bytes("-"))} [{string.Join(',', log.Entries.Select(Encoding.UTF8.GetString))}]";

    /// <summary>Moves the store's clock on.</summary>
    protected abstract Task PassAsync(TimeSpan time);

    private async Task StartAsync(params string[] entries)
    {
        await Store.CreateAsync(key, "e", Bytes("s"));
        Assert.Equal(entries.Length, await Store.AppendAsync(key, "e", 0, Entries(entries)));
    }
}
