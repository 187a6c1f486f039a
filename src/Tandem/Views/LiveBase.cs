using System.Security.Claims;
using Tandem.Connections;
using Tandem.Forms;
using Tandem.Guards;
using Tandem.History;
using Tandem.Languages;
using Tandem.Views;

namespace Tandem;

/// <summary>
/// What views and components have in common. A page runs one of its handlers, callbacks or lifecycle methods at a time
/// and renders after it, so none of them needs a lock.
/// </summary>
public abstract class LiveBase : IFormHost
{
    internal Mount? AttachedMount { get; set; }

    /// <summary>Whether the page has connected. It has not during the first render, which answers the HTTP request.</summary>
    protected bool IsConnected => Page.IsConnected;

    /// <summary>Whether the <see cref="KeepAttribute"/> members came back from the page. They do so before <see cref="MountAsync"/>.</summary>
    protected bool IsRestored => Mount.IsRestored;

    /// <summary>The user whom the endpoint's authorization let in, with their latest claims. The page renders again when those change.</summary>
    protected ClaimsPrincipal User => Page.Location.User;

    /// <summary>The browser's session, also during the first render.</summary>
    protected LiveSession Session => Page.Session;

    /// <summary>The page's connection. It is <see langword="null"/> until the page has connected.</summary>
    protected LiveConnection? Connection => Page.Join.Connection?.Live;

    /// <summary>The route and query values.</summary>
    protected LiveParams Params => Page.Location.Params;

    /// <summary>The page's path and query, without the path base.</summary>
    protected string Url => Page.Location.Url.Local;

    /// <summary>Short messages for the user, which survive one navigation or redirect.</summary>
    protected LiveFlash Flash => Page.Flash;

    /// <summary>The browser's time zone. On a browser's first visit it is UTC until the page has connected, and so during <see cref="MountAsync"/>.</summary>
    protected TimeZoneInfo TimeZone => Page.Caller.TimeZone ?? TimeZoneInfo.Utc;

    Locale IFormHost.Locale => new(Page.Services.Texts, Page.Caller);

    IServiceProvider IFormHost.Services => Page.Scope;

    bool IFormHost.IsConnected => IsConnected;

    private protected Page Page => Mount.Page;

    private Mount Mount => AttachedMount
        ?? throw new InvalidOperationException($"{GetType().Name} is not mounted yet. Move this from its constructor into MountAsync.");

    /// <summary>Runs once, first. Load state and subscribe here.</summary>
    protected internal virtual ValueTask MountAsync() => default;

    /// <summary>Runs after <see cref="MountAsync"/>, and again when a view's URL changes or a component's parent has set its parameters.</summary>
    protected internal virtual ValueTask ParamsChangedAsync() => default;

    /// <summary>Runs once, when the page has connected. A resume after a lost network doesn't count.</summary>
    protected internal virtual ValueTask ConnectedAsync() => default;

    /// <summary>Runs once, last. Subscriptions, timers and started work have ended by themselves.</summary>
    protected internal virtual ValueTask UnmountAsync() => default;

    /// <summary>The markup for the present state. It runs after every change, and must change nothing itself.</summary>
    protected abstract Html Render();

    /// <summary>Handles the topic's messages from now on, until unmounted or until the result is disposed of.</summary>
    /// <param name="topic">The topic.</param>
    /// <param name="handler">Gets one message at a time, in order.</param>
    /// <param name="onGap">Runs where messages from other nodes may have been lost. Load the state again here.</param>
    protected IDisposable Subscribe<T>(Topic<T> topic, Action<T> handler, Func<Task>? onGap = null) => new MountSubscription<T>(Mount, topic, Step(Work.From(handler)), Step(onGap));

    /// <inheritdoc cref="Subscribe{T}(Topic{T}, Action{T}, Func{Task})"/>
    protected IDisposable Subscribe<T>(Topic<T> topic, Func<T, Task> handler, Func<Task>? onGap = null) => new MountSubscription<T>(Mount, topic, Step(Work.From(handler)), Step(onGap));

    /// <summary>
    /// Subscribes to a topic that has history. The handler gets each message once, in the same order on every node, and has
    /// had the past ones by the time that this completes.
    /// </summary>
    /// <param name="topic">A topic whose name matches a pattern of <c>WithHistory</c>.</param>
    /// <param name="handler">Gets one message at a time.</param>
    /// <param name="since">Goes on after this <see cref="HistoryEntry{T}.Position"/>, such as one that was kept.</param>
    /// <param name="recent">Without one, how many of the last messages to start with.</param>
    /// <param name="onGap">Runs where messages are missing that history no longer has. Those that it has follow.</param>
    protected ValueTask<IDisposable> FollowAsync<T>(Topic<T> topic, Action<HistoryEntry<T>> handler, string? since = null, int recent = 0, Func<Task>? onGap = null) =>
        TopicFollower.StartAsync(Mount, topic, Step(Work.From(handler)), since, recent, Step(onGap));

    /// <inheritdoc cref="FollowAsync{T}(Topic{T}, Action{HistoryEntry{T}}, string, int, Func{Task})"/>
    protected ValueTask<IDisposable> FollowAsync<T>(Topic<T> topic, Func<HistoryEntry<T>, Task> handler, string? since = null, int recent = 0, Func<Task>? onGap = null) =>
        TopicFollower.StartAsync(Mount, topic, Step(Work.From(handler)), since, recent, Step(onGap));

    /// <summary>Watches who is present under a name, which may be a channel's, and renders after each change. Track this page through the result.</summary>
    /// <param name="name">The name, such as <c>room:42</c>.</param>
    /// <param name="changed">Runs after each join, update and leave.</param>
    protected ValueTask<LivePresence<T>> WatchPresenceAsync<T>(string name, Func<PresenceChange<T>, Task>? changed = null) =>
        LivePresence<T>.StartAsync(Mount, name, changed is null ? null : Step(Work.From(changed)));

    /// <summary>Publishes a message. With <paramref name="exceptSender"/>, this instance's own subscriptions don't get it.</summary>
    protected ValueTask PublishAsync<T>(Topic<T> topic, T message, bool exceptSender = false) =>
        Page.Services.Topics.PublishAsync(topic, message, exceptSender ? Mount : null, CancellationToken.None);

    /// <summary>Opens a shared object until this instance is unmounted, and renders again whenever it has changed. Each render sees one state of it.</summary>
    protected ValueTask<T> WatchSyncedAsync<T>(string name)
        where T : class, ISynced => MountWatch.StartAsync<T>(Mount, name);

    /// <summary>Runs a callback at each interval from the moment that the page is connected. A tick that is still waiting to run absorbs the next.</summary>
    protected IDisposable Every(TimeSpan interval, Action callback) => new MountTimer(Mount, interval, repeats: true, Step(Work.From(callback)));

    /// <inheritdoc cref="Every(TimeSpan, Action)"/>
    protected IDisposable Every(TimeSpan interval, Func<Task> callback) => new MountTimer(Mount, interval, repeats: true, Step(Work.From(callback)));

    /// <summary>Runs a callback once, after a delay that counts from the moment that the page is connected.</summary>
    protected IDisposable After(TimeSpan delay, Action callback) => new MountTimer(Mount, delay, repeats: false, Step(Work.From(callback)));

    /// <inheritdoc cref="After(TimeSpan, Action)"/>
    protected IDisposable After(TimeSpan delay, Func<Task> callback) => new MountTimer(Mount, delay, repeats: false, Step(Work.From(callback)));

    /// <summary>Sends this instance a message: the callback runs in its turn, and a render follows. The one member that is safe from any thread.</summary>
    protected void Post(Action callback) => Mount.Post(Step(Work.From(callback)));

    /// <inheritdoc cref="Post(Action)"/>
    protected void Post(Func<Task> callback) => Mount.Post(Step(Work.From(callback)));

    /// <summary>Starts slow work on the thread pool, while the page goes on handling events. A render follows its end.</summary>
    /// <param name="work">Must not touch this instance's state, except through <see cref="Post(Action)"/>. Unmounting cancels its token.</param>
    /// <param name="done">Runs in this instance's turn, if the work succeeds.</param>
    protected LiveTask<T> Start<T>(Func<CancellationToken, Task<T>> work, Action<T>? done = null) => StartWork(work, done);

    /// <summary>
    /// Reads a sequence, such as a language model's answer, while the page goes on handling events. The page renders at most 30 times
    /// a second for it. Cancelling the result, or unmounting, cancels the sequence. The services that the handler took last as long as it does.
    /// </summary>
    /// <param name="items">Is read on the thread pool, so it must not touch this instance's state.</param>
    /// <param name="each">Runs in this instance's turn. The next item is read once it has returned.</param>
    /// <param name="done">Runs in this instance's turn after the last item, unless the sequence has failed or was cancelled.</param>
    /// <returns>The work, whose value is the number of items.</returns>
    protected LiveTask<int> Consume<T>(IAsyncEnumerable<T> items, Action<T> each, Action? done = null) => new ItemConsumer<T>(Mount, Step(Work.From(each))).Start(items, done);

    /// <inheritdoc cref="Consume{T}(IAsyncEnumerable{T}, Action{T}, Action)"/>
    protected LiveTask<int> Consume<T>(IAsyncEnumerable<T> items, Func<T, Task> each, Action? done = null) => new ItemConsumer<T>(Mount, Step(Work.From(each))).Start(items, done);

    /// <summary>Wraps a method of this instance for a component to call. This instance then renders too.</summary>
    protected LiveCallback<T> Callback<T>(Action<T> method) => new(Mount, Work.From(method));

    /// <inheritdoc cref="Callback{T}(Action{T})"/>
    protected LiveCallback<T> Callback<T>(Func<T, Task> method) => new(Mount, Work.From(method));

    /// <inheritdoc cref="Callback{T}(Action{T})"/>
    protected LiveCallback Callback(Action method) => new(Callback<bool>(_ => method()));

    /// <inheritdoc cref="Callback{T}(Action{T})"/>
    protected LiveCallback Callback(Func<Task> method) => new(Callback<bool>(_ => method()));

    /// <summary>Sends an event to the page's hooks, after the patch that follows.</summary>
    protected void PushEvent<T>(string name, T payload) => Page.Commands.Event(name, Page.Services.Json.Serialize(payload));

    /// <summary>
    /// Has the browser save a file of any size, while the page goes on. Only this session's user can fetch it, and only once.
    /// The services that this instance and the handler took last until it has been written, even if the user leaves the page.
    /// </summary>
    /// <param name="fileName">The name to save it under.</param>
    /// <param name="contentType">Its media type, such as <c>text/csv</c>.</param>
    /// <param name="write">
    /// Runs on the thread pool when the browser asks for the file, so it must not touch this instance's state, except through
    /// <see cref="Post(Action)"/>. Its token is cancelled if the browser gives up. If it throws, the browser shows a failed download.
    /// </param>
    /// <exception cref="ArgumentException">The name is empty, or the media type is malformed.</exception>
    protected void Download(string fileName, string contentType, Func<Stream, CancellationToken, Task> write) => MountDownload.Start(Mount, fileName, contentType, write);

    /// <summary>Returns the form that sent the present event to its rendered values.</summary>
    protected void ResetForm() => Page.Commands.Reset();

    /// <summary>Prefixes a path such as <c>/todos</c> with the app's path base, for use in a link.</summary>
    protected string Href(string path) => Page.Location.Url.Href(path);

    /// <inheritdoc cref="LivePage.AssetUrl"/>
    protected string AssetUrl(string path) => StaticAssetUrls.For(Page, path);

    /// <summary>
    /// The value of the nearest <c>Html.Provide</c> of this type around this instance, or the default if there is none. A component can
    /// read it from <see cref="MountAsync"/> on, and a view, whose layouts provide it, in <see cref="Render"/>.
    /// </summary>
    protected T? Provided<T>() => Mount.Rendering.Around?.Find(typeof(T)) is T value ? value : default;

    /// <summary>Changes the URL once the handler returns. If it is still this view's, the view stays and <see cref="ParamsChangedAsync"/> runs.</summary>
    /// <param name="url">A path inside the app, or a relative URL such as <c>?page=2</c>.</param>
    /// <param name="replace">Whether to replace the history entry rather than add one.</param>
    protected void PatchUrl(string url, bool replace = false) => Page.Request(new(NavigationKind.Patch, Page.Location.Url.Resolve(url), replace));

    /// <summary>Moves to the view at a URL once the handler returns, over the same connection and under that endpoint's authorization.</summary>
    /// <inheritdoc cref="PatchUrl" path="/param"/>
    protected void Navigate(string url, bool replace = false) => Page.Request(new(NavigationKind.Navigate, Page.Location.Url.Resolve(url), replace));

    /// <summary>Has the browser load a URL as a new document once the handler returns.</summary>
    /// <param name="url">A path inside the app, or a relative URL.</param>
    /// <param name="external">Also allows an absolute <c>http</c> or <c>https</c> URL, which is otherwise an error.</param>
    protected void Redirect(string url, bool external = false) =>
        Page.Request(new(NavigationKind.Redirect, external && PageUrl.IsExternal(url) ? new Uri(url).AbsoluteUri : Page.Location.Url.Resolve(url), false));

    Action IFormHost.Start(Func<CancellationToken, Task<string?>> work, Action<string?> done, Action failed)
    {
        // A form may outlive the component that it was lent to.
        var runner = Mount.IsGone ? Page.View.Instance : this;
        return runner.Start(WorkAsync, done).Cancel;

        async Task<string?> WorkAsync(CancellationToken token)
        {
            try
            {
                return await work(token);
            }
            catch when (!token.IsCancellationRequested)
            {
                runner.Post(failed);
                throw;
            }
        }
    }

    internal Html RenderMarkup() => Render();

    internal LiveTask<T> StartWork<T>(Func<CancellationToken, Task<T>> work, Action<T>? done)
    {
        var task = new LiveTask<T>(Mount, Page, GetType(), work, done is null ? null : Work.From(done));
        Page.Track(task.Reported);
        return task;
    }

    private Func<ValueTask> Step(Func<ValueTask> callback) => Page.AsStep(GetType(), callback);

    private Func<T, ValueTask> Step<T>(Func<T, ValueTask> callback) => Page.AsStep(GetType(), callback);

    private Func<Task>? Step(Func<Task>? callback) => Page.AsStep(GetType(), callback);
}
