namespace Tandem.Flood.TestNode;

/// <summary>Keeps nothing, so its count is right only if the view was never mounted anew.</summary>
internal sealed partial class Desk : LiveView
{
    private readonly LiveUpload files = new("files") { UploadOnPick = true };
    private int count;
    private int length;

    [LiveEvent] private void Add() => count++;

    [LiveEvent] private void Write(string text) => length = text.Length;

    [LiveEvent] private static Task Hang() => Task.Delay(Timeout.Infinite);

    protected override Html Render() => $"""
        <output id="count">{count}</output><button id="add" live-click="add">Add</button>
        <output id="length">{length}</output><form live-submit="write"><textarea name="text"></textarea><button id="write">Write</button></form>
        <form live-submit="add">{files.Input()}</form>
        """;
}

internal sealed partial class Table : LiveView
{
    private readonly List<(int Id, string Name, string City, decimal Price)> rows =
        [.. Enumerable.Range(0, 1000).Select(id => (id, $"Customer number {id}", $"City number {id}", id * 1.25m))];

    protected override Html Render() =>
        $"<table>{Html.Each(rows, row => row.Id, row => $"<tr><td>{row.Id}</td><td>{row.Name}</td><td>{row.City}</td><td>{row.Price}</td></tr>")}</table>";
}

/// <summary>Holds far more than it renders, so no budget knows its weight.</summary>
internal sealed partial class Hoard : LiveView
{
    private readonly List<byte[]> data = [.. Enumerable.Range(0, 32).Select(_ => new byte[32 * 1024])];

    protected override Html Render() => $"<p>{data.Count}</p>";
}

internal sealed partial class Room : LiveChannel
{
    [LiveEvent] private async Task Say(string text) => await BroadcastAsync("said", text);

    [LiveEvent] private static string Fetch(int length) => new('x', length);

    [LiveEvent] private async Task Appear(string key, string about) => await (await WatchPresenceAsync<string>()).TrackAsync(key, about);

    [LiveEvent] private static async Task Stash(string key, string value, LiveConnection connection) => await connection.Store.SetAsync(key, value);

    [LiveEvent] private static Task Hang() => Task.Delay(Timeout.Infinite);
}

[Synced]
internal sealed partial class Board
{
    [Writable] public partial string Title { get; set; } = "";

    [Writable] public partial SyncedList<int> Items { get; } = [];
}
