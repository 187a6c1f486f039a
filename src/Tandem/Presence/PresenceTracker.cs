using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.PubSub;

namespace Tandem.Presence;

/// <summary>
/// Keeps this node's entries in the store and announces their changes. Whatever an outage or a lapsed lease has lost,
/// the next renewal writes again.
/// </summary>
internal sealed partial class PresenceTracker(IPresenceStore store, TopicHub hub, ConnectionServices services) : IDisposable
{
    /// <summary>A store may forget a topic that no one has written to for much longer than this.</summary>
    private static readonly TimeSpan RewriteInterval = TimeSpan.FromHours(1);

    private readonly ConcurrentDictionary<string, Tab> tabs = new();
    private readonly Lock gate = new();
    private ITimer? timer;
    private Task? renewal;
    private Task? firstRenewal;
    private long lastId;
    private long rewrittenAt = services.Time.GetTimestamp();

    /// <summary>Gets the nodes that hold a lease, after each renewal.</summary>
    public event Action<IReadOnlySet<string>>? Renewed;

    public string Node => hub.Node.Value;

    /// <summary>
    /// How long the users of a node without a lease stay, since its entries may only have been lost along with the store.
    /// That, the lease in the store and the wait for a renewal to notice its end add up to less than the app's lease.
    /// </summary>
    public TimeSpan LapseLinger => services.Options.PresenceLease / 4;

    public static Topic<PresenceEntry> TopicOf(string name) => OwnTopic.Json($"presence:{name}", PresenceJson.Default.PresenceEntry);

    /// <summary>Begins to renew this node's lease, if it hasn't yet. Completes after the first try.</summary>
    public Task StartAsync()
    {
        lock (gate)
        {
            var period = services.Options.PresenceLease / 6;
            timer ??= services.StartTimer(_ => Renew(), null, period, period);
            return firstRenewal ??= RenewAsync();
        }
    }

    /// <summary>Renews this node's lease, and returns all nodes that hold one.</summary>
    public async Task<IReadOnlySet<string>> ListNodesAsync()
    {
        var (wasHeld, nodes) = await store.RenewAsync(Node, services.Options.PresenceLease / 2, default);
        var rewritesAll = !wasHeld || services.Time.GetElapsedTime(rewrittenAt) >= RewriteInterval;
        rewrittenAt = rewritesAll ? services.Time.GetTimestamp() : rewrittenAt;
        foreach (var (_, tab) in tabs.Where(pair => rewritesAll || pair.Value.IsUnwritten))
        {
            _ = WriteAsync(tab);
        }

        Renewed?.Invoke(nodes);
        return nodes;
    }

    /// <summary>The topic's entries. Those of other nodes come from the store, which may fail.</summary>
    public async ValueTask<List<PresenceEntry>> ListAsync(string topic, CancellationToken token) =>
    [
        .. (await store.ListAsync(topic, token))
            .Where(stored => stored.Node != Node)
            .Select(stored => JsonSerializer.Deserialize(stored.Bytes, PresenceJson.Default.PresenceEntry)!),
        .. ListOwn(topic),
    ];

    public IEnumerable<PresenceEntry> ListOwn(string topic) =>
        tabs.Select(pair => pair.Value).Where(tab => tab.Topic == topic).Select(tab => tab.Entry).Where(entry => entry.State == PresenceState.Present);

    public Tab Add(string topic, string key, JsonElement meta, byte[]? names)
    {
        var (id, now) = (Interlocked.Increment(ref lastId).ToString(CultureInfo.InvariantCulture), services.Time.GetUtcNow());
        return tabs[id] = new(topic, new(Node, id, 1, key, meta, now, now) { Names = names });
    }

    /// <summary>Stores and announces the tab's entry as it is by then. Never fails.</summary>
    public Task WriteAsync(Tab tab)
    {
        lock (tab)
        {
            return tab.Writing = WriteAfterAsync(tab.Writing, tab);
        }
    }

    public void Dispose() => timer?.Dispose();

    [LoggerMessage(LogLevel.Warning, "Presence could not reach the other nodes. It will try again.")]
    public static partial void LogOutage(ILogger logger, Exception exception);

    private async Task WriteAfterAsync(Task previous, Tab tab)
    {
        await previous.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await StartAsync();
        var entry = tab.Entry;
        var isPresent = entry.State == PresenceState.Present;

        // Stored first, so that a node which subscribes and then lists misses nothing. This node's watchers hear of it in any case.
        tab.IsUnwritten = !await TryAsync(() => isPresent
            ? store.PutAsync(tab.Topic, new(Node, entry.Id, JsonBytes.Of(entry, PresenceJson.Default.PresenceEntry)), default)
            : store.RemoveAsync(tab.Topic, Node, entry.Id, default))
            | !await TryAsync(() => hub.PublishAsync(TopicOf(tab.Topic), entry));
        if (!isPresent && !tab.IsUnwritten)
        {
            tabs.TryRemove(entry.Id, out _);
        }
    }

    private void Renew()
    {
        lock (gate)
        {
            renewal = renewal is { IsCompleted: false } ? renewal : RenewAsync();
        }
    }

    private Task<bool> RenewAsync() => TryAsync(async () => await ListNodesAsync());

    private async Task<bool> TryAsync(Func<ValueTask> work)
    {
        try
        {
            await work();
            return true;
        }
        catch (Exception exception)
        {
            LogOutage(services.Logger, exception);
            return false;
        }
    }

    /// <summary>An entry of this node's. Its owner sets <see cref="Entry"/>, then has it written.</summary>
    internal sealed class Tab(string topic, PresenceEntry entry)
    {
        public string Topic => topic;

        public PresenceEntry Entry { get; set; } = entry;

        public bool IsUnwritten { get; set; }

        public Task Writing { get; set; } = Task.CompletedTask;
    }
}
