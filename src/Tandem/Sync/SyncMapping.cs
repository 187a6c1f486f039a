using System.Collections.Concurrent;
using System.Security.Claims;
using System.Security.Cryptography;
using Tandem.CompilerServices;

namespace Tandem.Sync;

/// <summary>One call of <c>MapSynced</c>: its class and its <see cref="SyncedOptions{T}"/>, with the type argument taken out.</summary>
internal sealed partial class SyncMapping
{
    private static readonly TimeSpan LongestTick = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<(string, Type), bool> reported = new();
    private byte[]? lastCreated;

    private SyncMapping()
    {
    }

    public required SyncedType Type { get; init; }

    public required bool Persist { get; init; }

    public required TimeSpan IdleTimeout { get; init; }

    public required int MaxChangeBytes { get; init; }

    public required int MaxObjectBytes { get; init; }

    public required int MaxObjects { get; init; }

    public required Func<SyncedContext, Task<object>> Create { get; init; }

    public required Action<object, SyncedContext> Opened { get; init; }

    public required Action<object, IReadOnlyList<SyncedChange>, ClaimsPrincipal>? Validate { get; init; }

    public string Name => Type.ClrType.Name;

    /// <summary>How often a node looks at an object that it holds: to release it, or to renew it in the store.</summary>
    public TimeSpan Tick => IdleTimeout / 4 < LongestTick ? IdleTimeout / 4 : LongestTick;

    public TimeSpan? Lifetime => Persist ? null : IdleTimeout + Tick;

    /// <summary>What a browser needs to tell nodes from values.</summary>
    public byte[] Schema => field ??= WireFormat.WriteSchema(Type);

    /// <summary>Changes when the schema does.</summary>
    public string Shape => field ??= Convert.ToHexStringLower(SHA256.HashData(Schema), 0, 8);

    public static SyncMapping Of<T>(SyncedOptions<T> options)
        where T : class, ISynced, new()
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.IdleTimeout, TimeSpan.FromMilliseconds(100));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.IdleTimeout, TimeSpan.FromDays(3650));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxChangeBytes);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxObjectBytes);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MaxObjects);
        var (create, opened, validate) = (options.Create, options.Opened, options.Validate);
        return new()
        {
            Type = SyncedType.ForClass<T>(isNullable: false),
            Persist = options.Persist,
            IdleTimeout = options.IdleTimeout,
            MaxChangeBytes = options.MaxChangeBytes,
            MaxObjectBytes = options.MaxObjectBytes,
            MaxObjects = options.MaxObjects,
            Create = async context => create is null ? new T() : await create(context)
                ?? throw new InvalidOperationException($"Create returned no {typeof(T).Name}. To say that there is none, throw a LiveException."),
            Opened = (root, context) => opened?.Invoke((T)root, context),
            Validate = validate is null ? null : (root, changes, user) => validate((T)root, changes, user),
        };
    }

    /// <summary>Notes the snapshot of a new object, and returns whether the one before had the very same.</summary>
    public bool RepeatsLastCreated(byte[] snapshot)
    {
        var hash = SHA256.HashData(snapshot);
        return hash.AsSpan().SequenceEqual(Interlocked.Exchange(ref lastCreated, hash));
    }

    public void ReportRollback(ILogger logger, string name) => LogRollback(logger, Name, name);

    /// <summary>Warns once for each place, however many objects and items have it.</summary>
    public void ReportUnreadable(ILogger logger, string place, SyncedType type)
    {
        if (reported.TryAdd((place, type.ClrType), true))
        {
            LogUnreadable(logger, Name, place, type.ClrType.Name);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A stored {Type} has a value in {Place} that is no {Expected}, so that place starts anew. To read such values, give the type a JSON converter.")]
    private static partial void LogUnreadable(ILogger logger, string type, string place, string expected);

    [LoggerMessage(LogLevel.Error, "The shared {Type} '{Name}' was rolled back: its store lost changes that had been confirmed, and this node could not put them all back.")]
    private static partial void LogRollback(ILogger logger, string type, string name);
}
