namespace Tandem.Sync;

/// <summary>What it costs to drop an object that nobody uses, from the least.</summary>
internal enum DropCost
{
    NeverChanged,

    /// <summary>It must be loaded again.</summary>
    Stored,

    /// <summary>It doesn't persist and is on this node alone, so it is forgotten before its time.</summary>
    Forgotten,
}

/// <summary>A replica and its use. <see cref="OpenObjects"/> does the locking.</summary>
internal sealed class OpenObject(string name, Replica replica)
{
    public string Name => name;

    public Replica Replica => replica;

    public Task Loaded { get; set; } = Task.CompletedTask;

    public ITimer? Timer { get; set; }

    public int Holds { get; set; }

    /// <summary>Whether a hold has ended since the last tick.</summary>
    public bool WasUsed { get; set; }

    public DateTimeOffset LastUsed { get; set; }

    /// <summary>Whether this node made it just as it made the one before, so that it can be made again while it has no change.</summary>
    public bool IsReproducible { get; set; }

    /// <summary>Whether it may be dropped for want of room. Browsers that are away don't prevent that, if they lose nothing by it.</summary>
    public bool IsIdle => Loaded.IsCompletedSuccessfully && replica.PendingCount == 0
        && (Holds == 0 || (DropCost != DropCost.Forgotten && Holds == replica.Browsers.All().Count(watcher => watcher is IBrowser { IsAway: true })));

    public DropCost DropCost => !replica.WasChanged && (IsReproducible || !replica.Log.IsOnlyCopy) ? DropCost.NeverChanged
        : replica.Log.IsOnlyCopy ? DropCost.Forgotten
        : DropCost.Stored;
}
