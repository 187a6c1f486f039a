namespace Tandem.Sync;

/// <summary>Is told that an object has moved on, and looks for itself later. Called on any thread; must not block or throw.</summary>
internal interface IWatcher
{
    void Wake();
}

/// <summary>A browser's stay with an object.</summary>
internal interface IBrowser : IWatcher
{
    /// <summary>Whether its connection has no transport, and may never get one again.</summary>
    bool IsAway { get; }

    /// <summary>The object was released. A browser that returns must open it again.</summary>
    void Evict();
}

/// <summary>A set of watchers that is woken far more often than it changes.</summary>
internal sealed class Watchers
{
    private readonly Lock gate = new();
    private readonly HashSet<IWatcher> members = [];
    private IWatcher[]? snapshot;

    public bool Add(IWatcher watcher)
    {
        lock (gate)
        {
            snapshot = null;
            return members.Add(watcher);
        }
    }

    public void Remove(IWatcher watcher)
    {
        lock (gate)
        {
            snapshot = null;
            members.Remove(watcher);
        }
    }

    public IWatcher[] All()
    {
        lock (gate)
        {
            return snapshot ??= [.. members];
        }
    }

    public void Wake() => Array.ForEach(All(), static watcher => watcher.Wake());
}
