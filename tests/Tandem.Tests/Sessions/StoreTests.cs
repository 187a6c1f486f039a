using Tandem.Sessions;
using Tandem.Tests.Storage;

namespace Tandem.Tests.Sessions;

public sealed class MemorySessionStoreTests : SessionStoreContract, IDisposable
{
    private readonly StoreParts parts = new();

    public MemorySessionStoreTests() => Store = new MemorySessionStore(parts.Options, parts.NewBudgets(), new(() => []), parts.Clock);

    protected override ISessionStore Store { get; }

    public void Dispose() => parts.Dispose();

    [Fact]
    public async Task Beyond_its_limit_it_forgets_the_session_unused_for_longest()
    {
        parts.Limits.MaxSessionsInMemory = 2;
        await Store.SetAsync("first", "a", [1], Short);
        await Store.SetAsync("second", "a", [2], Short);
        await Store.TouchAsync("first", Short);

        await Store.SetAsync("third", "a", [3], Short);

        Assert.Null(await Store.GetAsync("second", "a"));
        Assert.Equal([1], await Store.GetAsync("first", "a"));
    }

    protected override Task PassAsync(TimeSpan time)
    {
        parts.Clock.Advance(time);
        return Task.CompletedTask;
    }
}

public sealed class FileSessionStoreTests : SessionStoreContract, IDisposable
{
    private readonly StoreParts parts = new();
    private readonly FileSessionStore store;

    public FileSessionStoreTests() => store = Open();

    protected override ISessionStore Store => store;

    public void Dispose()
    {
        store.Dispose();
        parts.Dispose();
    }

    [Fact]
    public async Task A_later_process_reads_the_values_and_ignores_a_write_that_was_cut_short()
    {
        await Store.SetAsync("session", "a", [1], Short);
        await File.WriteAllBytesAsync(parts.Directory.GetFiles("*.value", SearchOption.AllDirectories).Single().FullName + ".draft", [1]);

        using var later = Open();

        Assert.Equal(["a"], await later.KeysAsync("session"));
        Assert.Equal([1], await later.GetAsync("session", "a"));
    }

    [Fact]
    public async Task Letting_go_of_the_folder_finishes_the_writes_that_have_begun_and_refuses_later_ones()
    {
        Task[] writes = [.. Enumerable.Range(0, 50).Select(key => Store.SetAsync("session", $"{key}", [1], Short).AsTask())];

        parts.Stop();

        Assert.Equal(50, parts.Directory.GetFiles("*.value", SearchOption.AllDirectories).Length);
        await Task.WhenAll(writes);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => Store.TouchAsync("session", Short).AsTask());
    }

    [Fact]
    public async Task Expired_sessions_are_removed_from_the_disk_and_other_files_are_not()
    {
        var other = parts.Directory.CreateSubdirectory("objects");
        await Store.SetAsync("../session", "a", [1], Short);
        Assert.Equal(2, parts.Directory.GetDirectories().Length);

        parts.Clock.Advance(Short * 2);

        await Wait.UntilAsync(() => parts.Directory.GetDirectories().Length == 1);
        Assert.True(Directory.Exists(other.FullName));
    }

    protected override Task PassAsync(TimeSpan time)
    {
        parts.Clock.Advance(time);
        return Task.CompletedTask;
    }

    private FileSessionStore Open() => new(parts.Folder, parts.Options, parts.NewBudgets(), new(() => []), parts.Clock, parts.Logger<FileSessionStore>());
}
