// An app with every feature open to anonymous visitors and every limit at its default, which Tandem.Flood.Tests floods.
using Tandem;
using Tandem.Flood.TestNode;

var builder = WebApplication.CreateSlimBuilder(args);
builder.Services
    .AddTandem(options => options.OnConnect = (connection, _) =>
        connection.ConnectParams.ToString() == "hang" ? Task.Delay(Timeout.Infinite) : Task.CompletedTask)
    .WithHistory("room:*", count: 500);

var app = builder.Build();
app.MapLive<Desk>("/");
app.MapLive<Table>("/table");
app.MapLive<Hoard>("/hoard");
app.MapChannel<Room>("room:{id}");
app.MapSynced<Board>("board:{id}");
app.MapPhoenixSocket("/socket");
app.MapPost("/note/{length:int}", async (int length, HttpContext context) => await context.GetLiveSession().Store.SetAsync("note", new string('x', length)));
app.MapGet("/note", async (HttpContext context) => (await context.GetLiveSession().Store.GetAsync<string>("note"))?.Length ?? 0);
app.MapGet("/said/{id}", async (string id, IHistory history) => (await history.ReadChannelAsync<string>($"room:{id}")).Entries.Select(entry => entry.Message));
app.MapGet("/heap", () => new[] { GC.GetTotalMemory(forceFullCollection: true), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes });
app.Run();
