using System.Security.Claims;

namespace Tandem;

/// <summary>The settings of the shared objects under one pattern.</summary>
public sealed class SyncedOptions<T>
    where T : class, ISynced
{
    /// <summary>Whether the objects are kept for good, in the file store or in Redis. By default, one that is released is forgotten.</summary>
    public bool Persist { get; set; }

    /// <summary>How long an object that nobody uses stays before it is released. The default is 10 minutes.</summary>
    public TimeSpan IdleTimeout { get; set; } = TimeSpan.FromMinutes(10);

    /// <summary>The largest change from a browser, in bytes. The default is 256 KB.</summary>
    public int MaxChangeBytes { get; set; } = 256 * 1024;

    /// <summary>The size, roughly that of its JSON, beyond which browsers can't grow an object. The default is 8 MB.</summary>
    public int MaxObjectBytes { get; set; } = 8 * 1024 * 1024;

    /// <summary>
    /// How many objects a node holds. Beyond that, idle ones are released early, and if all are in use browsers can open no
    /// further one. The default is 10,000.
    /// </summary>
    public int MaxObjects { get; set; } = 10_000;

    /// <summary>
    /// Makes or loads an object that the store doesn't have; by default, its constructor does. A <see cref="LiveException"/>
    /// tells the browser why there is none. Two nodes may both run it, and one result is kept.
    /// </summary>
    public Func<SyncedContext, Task<T>>? Create { get; set; }

    /// <summary>Runs each time that a node takes an object into memory. A callback added here hears of all changes until the release.</summary>
    public Action<T, SyncedContext>? Opened { get; set; }

    /// <summary>
    /// Judges a browser's change, and sees the object as that would leave it. A <see cref="LiveException"/> refuses the
    /// change with that reason. What this assigns becomes part of the change.
    /// </summary>
    public Action<T, IReadOnlyList<SyncedChange>, ClaimsPrincipal>? Validate { get; set; }
}

/// <summary>Says which shared object is being opened.</summary>
public sealed class SyncedContext
{
    internal SyncedContext(string name, LiveParams parameters, IServiceProvider services) => (Name, Params, Services) = (name, parameters, services);

    /// <summary>The whole name, such as <c>board:1</c>.</summary>
    public string Name { get; }

    /// <summary>What the pattern's <c>{name}</c> parts stand for.</summary>
    public LiveParams Params { get; }

    /// <summary>A scope that ends once the object is open.</summary>
    public IServiceProvider Services { get; }
}
