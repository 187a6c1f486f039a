using System.Diagnostics;
using System.Text.Json;
using System.Xml.Linq;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Tandem.Presence;
using Tandem.PubSub;
using Tandem.Redis.Tests.Nodes;

namespace Tandem.Redis.Tests.Failover;

/// <summary>Two nodes that use everything that goes through Redis, while one of them publishes numbers without a pause.</summary>
internal sealed class BusyApp : IAsyncDisposable
{
    /// <summary>What the docs promise.</summary>
    private static readonly TimeSpan TimeToHeal = TimeSpan.FromSeconds(10);

    private static readonly Topic<int> Numbers = new("numbers");
    private static readonly Topic<int> Rounds = new("rounds");
    private static readonly Topic<int> Kept = new("kept");

    private readonly PeriodicTimer beat = new(TimeSpan.FromMilliseconds(20));
    private readonly Dictionary<string, int> positions = [];
    private readonly List<int> confirmed = [];
    private string name = "";
    private Listener<int> numbers = null!;
    private Listener<int> rounds = null!;
    private SyncedLease<Tally> written = null!;
    private SyncedLease<Tally> watched = null!;
    private Task publishing = Task.CompletedTask;
    private int round;
    private int gaps;
    private (int Here, int There) failovers;

    public TestApp Here { get; private set; } = null!;

    public TestApp There { get; private set; } = null!;

    public static Task<BusyApp> StartAsync(string name, string connectionString) => StartAsync(name, (tandem, prefix) => tandem.UseRedis(connectionString, prefix));

    public static Task<BusyApp> StartWithOwnMultiplexerAsync(string connectionString) => StartAsync("own", (tandem, prefix) =>
    {
        tandem.Services.AddSingleton<IConnectionMultiplexer>(_ => ConnectionMultiplexer.Connect($"{connectionString},abortConnect=false,keepAlive=5"));
        tandem.UseRedis(services => services.GetRequiredService<IConnectionMultiplexer>(), prefix);
    });

    /// <summary>Uses each feature once, from one node to the other.</summary>
    public async Task WorksAsync(TimeSpan? patience = null)
    {
        var (number, limit) = (++round, patience ?? Wait.Deadline);
        foreach (var (from, to) in new[] { (Here, There), (There, Here) })
        {
            Assert.Equal((HealthStatus.Healthy, "Redis answers."), await from.HealthAsync() is var health ? (health.Status, health.Description) : default);
            var answer = await from.Get<NodeCalls>().CallAsync(to.Get<NodeId>().Value, "echo", new[] { (byte)number }, limit, default);
            Assert.Equal([(byte)number], answer.ToArray());
        }

        await Here.PublishAsync(Rounds, number);
        await rounds.GetsAsync(number).WaitAsync(limit);
        await UseStoresAsync(number);

        written.Value.Items.Add(number);
        await written.Value.ConfirmAsync().WaitAsync(limit);
        confirmed.Add(number);
        await Wait.UntilAsync(() => confirmed.All(watched.Value.Items.Contains)).WaitAsync(limit);
    }

    /// <summary>Call it when Redis has a new primary.</summary>
    public async Task HealsAsync()
    {
        var started = Stopwatch.GetTimestamp();
        using var pause = new PeriodicTimer(TimeSpan.FromMilliseconds(100));
        while (await Record.ExceptionAsync(HasHealedAsync) is { } failure)
        {
            Assert.True(Stopwatch.GetElapsedTime(started) < TimeToHeal, $"'{name}' has not healed: {failure}\n{string.Join('\n', Here.Logs.Problems.Select(entry => entry.Message))}");
            await pause.WaitForNextTickAsync();
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"'{name}' healed in {Stopwatch.GetElapsedTime(started).TotalSeconds:F1} s.");
    }

    /// <summary>Call it before a failover.</summary>
    public void ExpectGap()
    {
        gaps = rounds.Gaps;
        failovers = (FailoversOf(Here), FailoversOf(There));
    }

    /// <summary>No number came twice, and none was lost without a gap after it.</summary>
    public async Task AccountsForEveryNumberAsync()
    {
        var received = numbers.Messages;
        Assert.True(received.Distinct().Count() == received.Length, $"'{name}' got a number twice: {string.Join(' ', received)}");
        await Wait.UntilAsync(() =>
        {
            var (last, isOwed, isTold) = (0, false, false);
            foreach (var (number, isGap) in numbers.Seen)
            {
                isOwed = !isGap && (isOwed || (number != last + 1 && !isTold));
                (last, isTold) = (isGap ? last : number, isGap);
            }

            return !isOwed;
        });
    }

    public async ValueTask DisposeAsync()
    {
        beat.Dispose();
        await publishing;
        written.Dispose();
        watched.Dispose();
        await Task.WhenAll(Here.DisposeAsync().AsTask(), There.DisposeAsync().AsTask());
    }

    private static int FailoversOf(TestApp node) => node.Logs.Problems.Count(entry => entry.Message.Contains("has failed over"));

    private static async Task<BusyApp> StartAsync(string name, Action<TandemBuilder, string> useRedis)
    {
        var app = new BusyApp { name = name, Here = await StartNodeAsync(), There = await StartNodeAsync() };
        (app.numbers, app.rounds) = (await app.There.ListenAsync(Numbers), await app.There.ListenAsync(Rounds));
        (app.written, app.watched) = (await app.Here.Get<ISyncedObjects>().OpenAsync<Tally>("tally"), await app.There.Get<ISyncedObjects>().OpenAsync<Tally>("tally"));
        app.publishing = app.PublishAsync();
        await app.WorksAsync();
        return app;

        Task<TestApp> StartNodeAsync() => Task.Run(() => TestApp.StartAsync(app => app.MapSynced<Tally>("tally", options => options.Persist = true), builder =>
        {
            builder.Services.AddSingleton<INodeHandler, Echo>();
            useRedis(builder.Services.AddTandem().WithHistory(Kept.Name, count: 10), $"tandem:{name}:");
        }));
    }

    private async Task HasHealedAsync()
    {
        Assert.True(FailoversOf(Here) > failovers.Here && FailoversOf(There) > failovers.There, "Both nodes log the failover.");
        Assert.True(rounds.Gaps > gaps, "Subscribers are told of a gap.");
        await WorksAsync(patience: TimeSpan.FromSeconds(2));
    }

    private async Task UseStoresAsync(int number)
    {
        await Here.Get<LiveConnections>().Session("visitor").Store.SetAsync("round", number);
        Assert.Equal(number, await There.Get<LiveConnections>().Session("visitor").Store.GetAsync<int>("round"));

        await Here.PublishAsync(Kept, number);
        var latest = Assert.Single((await There.Get<IHistory>().ReadAsync(Kept, limit: 1)).Entries);
        Assert.Equal(number, latest.Message);
        positions.Add(latest.Position, number);

        var tracker = Here.Get<PresenceTracker>();
        await tracker.WriteAsync(tracker.Add($"room{number}", "ada", JsonSerializer.SerializeToElement(number), names: null));
        Assert.Single(await There.Get<IPresence>().ListAsync<int>($"room{number}"));

        Here.Get<RedisKeyRepository>().StoreElement(new($"key{number}"), "");
        Assert.Contains(There.Get<RedisKeyRepository>().GetAllElements(), element => element.Name == XName.Get($"key{number}"));
    }

    private async Task PublishAsync()
    {
        for (var number = 1; await beat.WaitForNextTickAsync(); number++)
        {
            await Here.PublishAsync(Numbers, number).AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private sealed class Echo : INodeHandler
    {
        public string Name => "echo";

        public ValueTask<ReadOnlyMemory<byte>> HandleAsync(ReadOnlyMemory<byte> request, CancellationToken cancellationToken) => new(request);
    }
}
