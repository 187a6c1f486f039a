using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Sync;

namespace Tandem.Tests.Sync;

/// <summary>The store and the backplane that several nodes share, with the faults of a store across a network.</summary>
internal sealed class Cluster : ISyncStore
{
    /// <summary>Replace it to have the nodes so far hear nothing from later ones.</summary>
    public SharedBackplane Backplane { get; set; } = new();

    /// <summary>Replace it to have the store come back empty.</summary>
    public ISyncStore Data { get; set; } = new MemorySyncStore(TimeProvider.System);

    public bool IsDown { get; set; }

    /// <summary>Asked after each append. If it says so, the append fails although it was made.</summary>
    public Func<bool> LosesAnswer { get; set; } = () => false;

    public void Join(WebApplicationBuilder builder) => Backplane.AddTo(builder.Services.AddSingleton<ISyncStore>(this));

    public ValueTask<SyncLog> CreateAsync(SyncKey key, string epoch, byte[] snapshot, SyncPosition? replaces = null) => CallAsync(() => Data.CreateAsync(key, epoch, snapshot, replaces));

    public ValueTask<SyncLog?> ReadAsync(SyncKey key, string? epoch, long after) => CallAsync(() => Data.ReadAsync(key, epoch, after));

    public async ValueTask<long?> AppendAsync(SyncKey key, string epoch, long seen, IReadOnlyList<byte[]> entries)
    {
        var head = await CallAsync(() => Data.AppendAsync(key, epoch, seen, entries));
        return LosesAnswer() ? throw new IOException("The answer was lost.") : head;
    }

    public ValueTask CompactAsync(SyncKey key, string epoch, long version, byte[] snapshot) => Data.CompactAsync(key, epoch, version, snapshot);

    public ValueTask DeleteAsync(SyncKey key, SyncPosition head) => Data.DeleteAsync(key, head);

    private async ValueTask<T> CallAsync<T>(Func<ValueTask<T>> call)
    {
        await Task.Yield();
        var result = IsDown ? throw new IOException("The store is down.") : await call();
        await Task.Yield();
        return result;
    }
}
