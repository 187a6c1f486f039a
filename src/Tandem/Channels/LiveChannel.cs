using System.Security.Claims;
using System.Text.Json;
using Tandem.Background;
using Tandem.Channels;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Guards;
using Tandem.History;

namespace Tandem;

/// <summary>
/// One client's membership of a channel. Map it with <c>MapChannel</c>; its constructor can take services. Its
/// <see cref="LiveEventAttribute"/> methods, callbacks and lifecycle methods run one at a time, so none needs a lock.
/// </summary>
public abstract class LiveChannel
{
    internal ChannelMember? AttachedMember { get; set; }

    /// <summary>The name that the client joined, such as <c>room:42</c>.</summary>
    protected string Name => Member.Name;

    /// <summary>What the parts of the mapped pattern stand for: <c>id</c> in <c>room:{id}</c>, and <c>*</c> in <c>room:*</c>.</summary>
    protected LiveParams Params => Member.Params;

    /// <summary>The user whom the mapping's authorization let in, with their latest claims.</summary>
    protected ClaimsPrincipal User => Member.User;

    /// <summary>The client's connection, with its connect parameters and its session.</summary>
    protected LiveConnection Connection => Member.Connection!.Live;

    /// <summary>Cancelled when the membership ends.</summary>
    protected CancellationToken Ended => Member.Ended;

    private ChannelMember Member => AttachedMember
        ?? throw new InvalidOperationException($"{GetType().Name} has not been joined yet. Move this from its constructor into JoinAsync.");

    /// <summary>
    /// Runs first. Return what the client's join resolves with, or throw a <see cref="LiveException"/> to refuse it with a reason.
    /// What is pushed or broadcast meanwhile reaches the client after that answer.
    /// </summary>
    protected internal virtual ValueTask<object?> JoinAsync() => default;

    /// <summary>Runs when the member leaves, unless the join was refused. Subscriptions, timers, started work and presence have ended by themselves.</summary>
    protected internal virtual ValueTask LeaveAsync(LeaveReason reason) => default;

    /// <summary>
    /// Runs after <see cref="JoinAsync"/> if the channel had no member on this node. Other joins wait for it. If it throws, this join
    /// fails, and the next member is the first.
    /// </summary>
    /// <param name="vacated">Cancelled when the last member on this node has left, which may be long after this one has.</param>
    protected internal virtual ValueTask FirstJoinedAsync(CancellationToken vacated) => default;

    /// <summary>Runs after <see cref="LeaveAsync"/> if this was the channel's last member on this node. A new first member waits for it.</summary>
    protected internal virtual ValueTask LastLeftAsync() => default;

    /// <summary>What the client sent with its join, or the default if it sent nothing. What doesn't fit refuses the join.</summary>
    protected T? ReadJoinPayload<T>()
    {
        try
        {
            return Member.Shared.Json.Deserialize<T>(Member.Payload);
        }
        catch (JsonException exception)
        {
            throw new BindingException($"The join's payload must fit {typeof(T).Name}, and the value at {exception.Path ?? "$"} does not.");
        }
    }

    /// <summary>Sends an event to this member alone. Bytes travel as bytes, <see cref="Html"/> as its markup, and all else as JSON.</summary>
    protected Task PushAsync<T>(string name, T payload)
    {
        Member.Delivery.Push(Payloads.EventName(name), Member.Shared.Json.Encode(payload));
        return Task.CompletedTask;
    }

    /// <summary>Sends an event to the channel's members: by default to all of them, on every node.</summary>
    protected Task BroadcastAsync<T>(string name, T payload, BroadcastOptions options = default) =>
        Member.Shared.BroadcastAsync(Member.Delivery.Feed, name, payload, options, Member.Key, default).AsTask();

    /// <summary>
    /// Changes each broadcast of an event for this member, also one from history. Return <see langword="null"/> to drop it.
    /// Call this in <see cref="JoinAsync"/>. Other events stay encoded once for all members.
    /// </summary>
    protected void Intercept<T, TResult>(string name, Func<T, TResult?> change)
    {
        ArgumentNullException.ThrowIfNull(change);
        Member.Delivery.Intercept(name, Step((T payload) => new ValueTask<TResult?>(change(payload))));
    }

    /// <inheritdoc cref="Intercept{T, TResult}(string, Func{T, TResult})"/>
    protected void Intercept<T, TResult>(string name, Func<T, Task<TResult?>> change)
    {
        ArgumentNullException.ThrowIfNull(change);
        Member.Delivery.Intercept(name, Step((T payload) => new ValueTask<TResult?>(change(payload))));
    }

    /// <summary>Watches who is present under this channel's name. Track this member through the result.</summary>
    /// <param name="changed">Runs after each join, update and leave.</param>
    /// <param name="tellClient">Whether the client gets the users and all their metadata too.</param>
    protected ValueTask<LivePresence<T>> WatchPresenceAsync<T>(Func<PresenceChange<T>, Task>? changed = null, bool tellClient = true) =>
        Member.Delivery.WatchPresenceAsync(changed is null ? null : Step(Work.From(changed)), tellClient);

    /// <summary>Handles the topic's messages from now on, until the membership ends or the result is disposed of.</summary>
    /// <param name="topic">The topic.</param>
    /// <param name="handler">Gets one message at a time, in order.</param>
    /// <param name="onGap">Runs where messages from other nodes may have been lost.</param>
    protected IDisposable Subscribe<T>(Topic<T> topic, Func<T, Task> handler, Func<Task>? onGap = null) =>
        new MemberSubscription<T>(Member, topic, Step(Work.From(handler)), Step(onGap));

    /// <inheritdoc cref="LiveBase.FollowAsync{T}(Topic{T}, Func{HistoryEntry{T}, Task}, string, int, Func{Task})"/>
    protected ValueTask<IDisposable> FollowAsync<T>(Topic<T> topic, Func<HistoryEntry<T>, Task> handler, string? since = null, int recent = 0, Func<Task>? onGap = null) =>
        TopicFollower.StartAsync(Member, topic, Step(Work.From(handler)), since, recent, Step(onGap));

    /// <summary>Publishes a message. With <paramref name="exceptSender"/>, this member's own subscriptions don't get it.</summary>
    protected ValueTask PublishAsync<T>(Topic<T> topic, T message, bool exceptSender = false) =>
        Member.Shared.Feeds.Hub.PublishAsync(topic, message, exceptSender ? Member : null, CancellationToken.None);

    /// <summary>Runs a callback at each interval, until the membership ends or the result is disposed of. A tick that is still waiting to run absorbs the next.</summary>
    protected IDisposable Every(TimeSpan interval, Action callback) => StartTimer(interval, repeats: true, Work.From(callback));

    /// <inheritdoc cref="Every(TimeSpan, Action)"/>
    protected IDisposable Every(TimeSpan interval, Func<Task> callback) => StartTimer(interval, repeats: true, Work.From(callback));

    /// <summary>Runs a callback once after a delay, unless the membership ends or the result is disposed of first.</summary>
    protected IDisposable After(TimeSpan delay, Action callback) => StartTimer(delay, repeats: false, Work.From(callback));

    /// <inheritdoc cref="After(TimeSpan, Action)"/>
    protected IDisposable After(TimeSpan delay, Func<Task> callback) => StartTimer(delay, repeats: false, Work.From(callback));

    /// <summary>Starts slow work on the thread pool, while the member goes on handling events.</summary>
    /// <param name="work">Must not touch this member's state, except through <see cref="Post"/>. The end of the membership cancels its token.</param>
    /// <param name="done">Runs in this member's turn, if the work succeeds.</param>
#pragma warning disable RS0027 // Both overloads have been there from the start, so no caller can come to mean the other.
    protected LiveTask<T> Start<T>(Func<CancellationToken, Task<T>> work, Action<T>? done = null) =>
#pragma warning restore RS0027
        new(Member, Member.Steps, GetType(), work, done is null ? null : Work.From(done));

    /// <inheritdoc cref="Start{T}(Func{CancellationToken, Task{T}}, Action{T})"/>
    protected LiveTask<T> Start<T>(Func<CancellationToken, Task<T>> work, Func<T, Task> done) => new(Member, Member.Steps, GetType(), work, Work.From(done));

    /// <summary>Runs a callback in this member's turn. The one member of this class that is safe from any thread.</summary>
    protected void Post(Func<Task> callback) => Member.Post(Member.Steps.AsStep(GetType(), Work.From(callback)));

    /// <summary>Ends this membership once the present handler has returned. The client hears the message, and doesn't join again.</summary>
    protected void Close(string? message = null) => Member.Stop(MemberEnds.Closed(message ?? "The channel was closed."));

    private TurnTimer StartTimer(TimeSpan interval, bool repeats, Func<ValueTask> callback) =>
        new TurnTimer(Member, interval, repeats, Member.Steps.AsStep(GetType(), callback)).Start();

    private Func<T, ValueTask> Step<T>(Func<T, ValueTask> callback) => Member.Steps.AsStep(GetType(), callback);

    private Func<Task>? Step(Func<Task>? callback) => Member.Steps.AsStep(GetType(), callback);

    /// <summary>A broadcast whose interceptor a filter refuses is dropped.</summary>
    private Func<T, ValueTask<TResult?>> Step<T, TResult>(Func<T, ValueTask<TResult?>> change) => Member.Steps.Filters is [] ? change : async payload =>
    {
        var changed = default(TResult);
        await Member.Steps.TryRunAsync(LiveStepKind.Callback, GetType(), async () => changed = await change(payload));
        return changed;
    };
}

/// <summary>Why a member of a channel leaves.</summary>
public enum LeaveReason
{
    /// <summary>The client left the channel.</summary>
    Left,

    /// <summary>The client joined the same channel again, on the same connection.</summary>
    Rejoined,

    /// <summary>The channel called <c>Close</c>, or the user is no longer authorized.</summary>
    Closed,

    /// <summary>The connection has ended, or this node is shutting down.</summary>
    Disconnected,

    /// <summary>A handler or callback threw. The client joins again.</summary>
    Crashed,

    /// <summary>The client or its handlers fell too far behind. The client joins again.</summary>
    TooSlow,
}

/// <summary>Narrows a broadcast.</summary>
[Flags]
public enum BroadcastOptions
{
    /// <summary>Every member on every node gets it, and the channel's history, if it has one, keeps it.</summary>
    None = 0,

    /// <summary>The member that sends it doesn't get it.</summary>
    ExceptSender = 1,

    /// <summary>Only the members on this node get it. It is not kept in history.</summary>
    ThisNodeOnly = 2,

    /// <summary>It is not kept in history, as suits a cursor or a typing signal.</summary>
    SkipHistory = 4,
}
