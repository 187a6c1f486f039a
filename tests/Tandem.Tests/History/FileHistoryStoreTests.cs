using Tandem.History;

namespace Tandem.Tests.History;

public sealed class FileHistoryStoreTests : LocalHistoryStoreContract
{
    private string OnlyFile => Parts.Directory.GetFiles("*.history", SearchOption.AllDirectories).Single().FullName;

    private long BytesOnDisk => Parts.Directory.GetFiles("*.history", SearchOption.AllDirectories).Sum(file => file.Length);

    [Fact]
    public async Task The_next_process_goes_on_from_the_same_position_with_the_retained_messages()
    {
        var (three, last) = (new Retention(3), default(Position));
        for (byte index = 1; index <= 200; index++)
        {
            last = await Store.AppendAsync("../room: ü", [index], three, default);
        }

        var next = Restart();

        Assert.Equal([198, 199, 200], (await MessagesAsync(next, "../room: ü", three)).Select(message => (int)message.Bytes[0]));
        Assert.Equal(last with { Offset = 201 }, await next.AppendAsync("../room: ü", [0], three, default));
        Assert.InRange(BytesOnDisk, 1, 2000);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(15)]
    public async Task An_append_that_a_kill_cut_short_is_taken_back(int missing)
    {
        var first = await Store.AppendAsync("room", [1], Many, default);
        await Store.AppendAsync("room", [2], Many, default);
        await File.WriteAllBytesAsync(OnlyFile, (await File.ReadAllBytesAsync(OnlyFile))[..^missing]);

        Assert.Equal(first with { Offset = 2 }, await Restart().AppendAsync("room", [3], Many, default));

        Assert.Equal([1, 3], (await MessagesAsync(Restart(), "room")).Select(message => (int)message.Bytes[0]));
        Assert.Empty(Parts.Logs.Problems);
    }

    [Theory]
    [InlineData(22, 1)]
    [InlineData(41, 1)]
    [InlineData(70, 0)]
    public async Task A_damaged_file_is_logged_and_set_aside_and_no_position_is_used_again(int fromEnd, int left)
    {
        var first = await Store.AppendAsync("room", [1], Many, default);
        await Store.AppendAsync("room", [2], Many, default);
        await Store.AppendAsync("room", [3], Many, default);
        var bytes = await File.ReadAllBytesAsync(OnlyFile);
        bytes[^fromEnd] ^= 0x40;
        await File.WriteAllBytesAsync(OnlyFile, bytes);

        var position = await Restart().AppendAsync("room", [4], Many, default);

        Assert.NotEqual(first.Epoch, position.Epoch);
        Assert.Equal(left + 1, (await MessagesAsync(Restart(), "room")).Length);
        Assert.Contains("is damaged", Assert.Single(Parts.Logs.Problems).Message);
        Assert.Equal(bytes, await File.ReadAllBytesAsync(OnlyFile + ".damaged"));
    }

    [Fact]
    public async Task A_file_of_a_later_release_is_left_alone_and_stops_the_start()
    {
        await Store.AppendAsync("room", [1], Many, default);
        await File.WriteAllTextAsync(OnlyFile, "tandem-history-2\nnew");

        Assert.Contains("A later release", Assert.Throws<NotSupportedException>(Restart).Message);
        Assert.Equal("tandem-history-2\nnew", await File.ReadAllTextAsync(OnlyFile));
    }

    [Fact]
    public async Task A_message_that_the_disk_does_not_take_fails_and_is_not_in_the_history()
    {
        await Store.AppendAsync("room", [1], Many, default);
        var file = OnlyFile;
        File.Delete(file);
        Directory.CreateDirectory(file);

        await Assert.ThrowsAnyAsync<SystemException>(() => Store.AppendAsync("room", [2], Many, default).AsTask());
        Directory.Delete(file);
        await Store.AppendAsync("room", [3], Many, default);

        Assert.Equal([1, 3], (await MessagesAsync(Restart(), "room")).Select(message => (int)message.Bytes[0]));
    }

    [Fact]
    public async Task What_is_dropped_or_forgotten_leaves_the_disk()
    {
        var store = Open(Parts.Clock);
        for (var index = 0; index < 60; index++)
        {
            await store.AppendAsync($"flood {index % 30}", new byte[50_000], Many, default);
        }

        await Wait.UntilAsync(() => BytesOnDisk <= 1_200_000);
        Parts.Clock.Advance(TimeSpan.FromDays(31));
        await Wait.UntilAsync(() => Parts.Directory.GetFiles("*.history", SearchOption.AllDirectories).Length == 0);
    }

    [Fact]
    public async Task A_message_keeps_its_age_across_a_restart()
    {
        var (store, hour) = (Open(Parts.Clock), new Retention(10, TimeSpan.FromHours(1)));
        await store.AppendAsync("room", [1], hour, default);
        Parts.Clock.Advance(TimeSpan.FromMinutes(40));
        await store.AppendAsync("room", [2], hour, default);
        Parts.Stop();

        Parts.Clock.Advance(TimeSpan.FromMinutes(40));

        Assert.Equal(2, Assert.Single(await MessagesAsync(Open(Parts.Clock), "room", hour)).Offset);
    }

    [Fact]
    public async Task A_file_of_version_1_is_still_read()
    {
        var fixture = new DirectoryInfo(Compatibility.Recorded.PathOf("history-1")).GetFiles().Single();
        fixture.CopyTo(Path.Combine(Parts.Directory.CreateSubdirectory("history").FullName, fixture.Name));

        var messages = (await MessagesAsync(Store, "channel:chat:1", new(5))).Select(stored => FeedMessage.Read(stored.Bytes, default));

        Assert.Equal(["\"first\"", "\"второй\""], messages.Select(message => System.Text.Encoding.UTF8.GetString(message.Body.Bytes!)));
    }

    private protected override IHistoryStore Create(TimeProvider time) => new FileHistoryStore(Parts.Folder, Parts.NewBudgets(), Followed, time, Parts.Logger<FileHistoryStore>());

    private IHistoryStore Restart()
    {
        Parts.Stop();
        return Open(TimeProvider.System);
    }
}
