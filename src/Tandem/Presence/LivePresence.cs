using System.Text.Json;
using Tandem.Bounds;
using Tandem.Json;
using Tandem.Presence;

namespace Tandem;

/// <summary>Who is present in a topic, as one view or channel member sees it, and its own entry there. It ends with its owner.</summary>
/// <typeparam name="T">The metadata's type. It travels as JSON and all watchers on a node share an instance, so it should be immutable.</typeparam>
public sealed class LivePresence<T> : IDisposable
{
    private readonly IPresenceOwner owner;
    private readonly Rosters rosters;
    private readonly Roster roster;
    private readonly string topic;
    private readonly Action<RosterChange> watcher;
    private PresenceRoom? room;
    private RosterState state = null!;
    private PresenceTracker.Tab? tab;
    private (string Key, JsonElement Meta, byte[]? Names)? wanted;
    private bool isDisposed;

    private LivePresence(IPresenceOwner owner, string topic, Func<PresenceChange<T>, ValueTask>? changed, Action<RosterChange>? forward)
    {
        (this.owner, this.topic) = (owner, topic);
        rosters = owner.Provider.GetRequiredService<Rosters>();
        roster = rosters.Acquire(topic);
        watcher = change => owner.Post(() =>
        {
            if (isDisposed)
            {
                return default;
            }

            See(change.State);
            forward?.Invoke(change);
            if (changed is null)
            {
                return default;
            }

            var (before, after) = (change.Before?.As<T>(rosters.Json), change.After?.As<T>(rosters.Json));
            var kind = before is null ? PresenceChangeKind.Joined : after is null ? PresenceChangeKind.Left : PresenceChangeKind.Updated;
            return (after ?? before) is { } user ? changed(new(kind, user)) : default;
        });
    }

    /// <summary>The users, in the order of their arrival. The list is a snapshot that never changes.</summary>
    public IReadOnlyList<PresentUser<T>> Users => state.As<T>(rosters.Json);

    internal RosterState State => state;

    /// <summary>
    /// Makes this tab present under a user's key, or updates its metadata. All tabs with one key are one user.
    /// A view becomes present once its page has connected.
    /// </summary>
    /// <exception cref="LiveException">The key and metadata are too large for the node's memory. The entry stays as it was.</exception>
    public ValueTask TrackAsync(string key, T meta)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        ObjectDisposedException.ThrowIf(isDisposed, this);
        var json = rosters.Json.Serialize(meta);
        room ??= new(rosters.Services.Budgets.Of(Holder.Presence), () => owner.Post(() => isDisposed ? default : UntrackAsync()));
        room.Take(key, json);
        wanted = (key, JsonElement.Parse(json), StoredJson.NamesIn(json, meta, rosters.Json.Options));
        return owner.WhenConnectedAsync(WriteAsync);
    }

    /// <summary>Takes this tab out at once. It goes on watching.</summary>
    public ValueTask UntrackAsync()
    {
        wanted = null;
        room?.Release();
        return WriteAsync();
    }

    /// <summary>Stops watching and tracking. If this was the user's last tab, they linger for a moment, as after a reload.</summary>
    public void Dispose()
    {
        if (!isDisposed)
        {
            isDisposed = true;
            room?.Release();
            _ = RemoveAsync(owner.HasLeft || room is { MayLinger: false } ? PresenceState.Left : PresenceState.Lost);
            roster.Unwatch(watcher);
            rosters.Release(topic);
            owner.Disown(this);
        }
    }

    internal static async ValueTask<LivePresence<T>> StartAsync(
        IPresenceOwner owner, string topic, Func<PresenceChange<T>, ValueTask>? changed, Action<RosterChange>? forward = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(topic);
        var presence = owner.Own(new LivePresence<T>(owner, topic, changed, forward));
        presence.state = await presence.roster.ReadAsync(presence.watcher);
        return presence;
    }

    // Its own change shows at once, and so may be ahead of changes that are still in the mailbox.
    private void See(RosterState next) => state = next.Version > state.Version ? next : state;

    private async ValueTask WriteAsync()
    {
        if (tab?.Entry.Key != wanted?.Key)
        {
            await RemoveAsync(PresenceState.Left);
        }

        if (!isDisposed && wanted is var (key, meta, names) && (tab is null || !JsonElement.DeepEquals(tab.Entry.Meta, meta)))
        {
            tab?.Entry = tab.Entry with { Revision = tab.Entry.Revision + 1, Meta = meta, Names = names, Changed = rosters.Services.Time.GetUtcNow() };
            await rosters.Tracker.WriteAsync(tab ??= rosters.Tracker.Add(topic, key, meta, names));
        }

        See(await roster.ReadAsync());
    }

    private Task RemoveAsync(PresenceState how)
    {
        var leaving = tab;
        tab = null;
        leaving?.Entry = leaving.Entry with { State = how };
        return leaving is null ? Task.CompletedTask : rosters.Tracker.WriteAsync(leaving);
    }
}
