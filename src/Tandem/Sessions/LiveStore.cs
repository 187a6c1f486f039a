using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Tandem.Json;

namespace Tandem;

/// <summary>A key of a <see cref="LiveStore"/> was set or deleted.</summary>
/// <param name="Key">The key, or null when the store was cleared.</param>
public sealed record StoreChange(string? Key);

/// <summary>
/// The values of a session or of a connection, by key. They are stored as JSON, so what is read is a copy. Each call is atomic
/// for its key, and safe from any thread.
/// </summary>
public abstract class LiveStore
{
    private protected LiveStore()
    {
    }

    /// <summary>Tells of each change, whichever tab, request or node made it. Subscribe to it as to any topic.</summary>
    public abstract Topic<StoreChange> Changes { get; }

    private protected abstract AppJson Json { get; }

    /// <summary>Returns a key's value, or the default if it has none. A value that a deploy has made unreadable counts as none, and is logged.</summary>
    /// <exception cref="InvalidOperationException">The value is of another type.</exception>
    public async ValueTask<T?> GetAsync<T>(string key, CancellationToken cancellationToken = default) =>
        await ReadAsync(Checked(key), cancellationToken) is { } json && TryDecode<T>(key, json, out var value) ? value : default;

    /// <summary>Returns a key's value, adding one if it has none. Callers that race may each run <paramref name="create"/>, but all get the same value.</summary>
    public async ValueTask<T> GetOrAddAsync<T>(string key, Func<T> create, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(create);
        var found = await ReadAsync(Checked(key), cancellationToken);
        if (found is not null && TryDecode<T>(key, found, out var value))
        {
            return value;
        }

        var offered = Encode(create());
        var json = await WriteAsync(key, offered, replace: found is not null, cancellationToken);
        await (json.AsSpan().SequenceEqual(offered) ? AnnounceAsync(new(key)) : default);
        return TryDecode<T>(key, json, out var stored) ? stored : Margin.Split(offered).Read<T>(Json.Lossless);
    }

    /// <summary>Sets a key's value.</summary>
    public async ValueTask SetAsync<T>(string key, T value, CancellationToken cancellationToken = default)
    {
        await WriteAsync(Checked(key), Encode(value), replace: true, cancellationToken);
        await AnnounceAsync(new(key));
    }

    /// <summary>Returns whether a key has a value.</summary>
    public async ValueTask<bool> HasAsync(string key, CancellationToken cancellationToken = default) =>
        await ReadAsync(Checked(key), cancellationToken) is not null;

    /// <summary>Removes a key. Returns whether it had a value.</summary>
    public async ValueTask<bool> DeleteAsync(string key, CancellationToken cancellationToken = default)
    {
        var existed = await RemoveAsync(Checked(key), cancellationToken);
        await (existed ? AnnounceAsync(new(key)) : default);
        return existed;
    }

    /// <summary>Returns the keys, in no particular order.</summary>
    public abstract ValueTask<IReadOnlyList<string>> KeysAsync(CancellationToken cancellationToken = default);

    /// <summary>Removes all keys.</summary>
    public async ValueTask ClearAsync(CancellationToken cancellationToken = default)
    {
        await RemoveAllAsync(cancellationToken);
        await AnnounceAsync(new(null));
    }

    private protected abstract ValueTask<byte[]?> ReadAsync(string key, CancellationToken token);

    /// <summary>Returns the value that the key has afterwards.</summary>
    private protected abstract ValueTask<byte[]> WriteAsync(string key, byte[] json, bool replace, CancellationToken token);

    private protected abstract ValueTask<bool> RemoveAsync(string key, CancellationToken token);

    private protected abstract ValueTask RemoveAllAsync(CancellationToken token);

    private protected abstract ValueTask AnnounceAsync(StoreChange change);

    private static string Checked(string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        return key;
    }

    private byte[] Encode<T>(T value) => Margin.Join(StoredJson.Of(value, Json.Lossless));

    private bool TryDecode<T>(string key, byte[] json, out T value)
    {
        try
        {
            value = Margin.Split(json).Read<T>(Json.Lossless);
            return true;
        }
        catch (JsonException exception) when (IsChangedWithin<T>(json, exception))
        {
            Json.ReportMisfit<T>("in a session or connection", $"The key '{key}' starts anew.", exception);
            value = default!;
            return false;
        }
        catch (JsonException exception)
        {
            throw new InvalidOperationException($"The value of '{key}' can't be read as {typeof(T).Name}. Read it as the type that it was set with.", exception);
        }
    }

    /// <summary>Tells a type that a deploy has changed from a caller's mistake, such as asking for a number where there is text.</summary>
    private bool IsChangedWithin<T>(byte[] json, JsonException exception) =>
        exception is MisfitException or { Path.Length: > 1 } || JsonLayout.Of(typeof(T), Json.Lossless) switch
        {
            { IsEnum: true } => true,
            { Type.Kind: JsonTypeInfoKind.Object } => json is [(byte)'{', ..],
            _ => false,
        };
}
