using Tandem.Bounds;
using Tandem.Connections;
using Tandem.Json;
using Tandem.Storage;

namespace Tandem.Sessions;

/// <summary>A connection's values. They stay on its node and end with it, so to drop them is to close it.</summary>
internal sealed class ConnectionValues : LiveStore, IHolding
{
    private readonly StoredValues values = new();
    private readonly SessionServices services;
    private readonly Connection connection;
    private readonly Holdings room;

    public ConnectionValues(SessionServices services, Connection connection)
    {
        (this.services, this.connection) = (services, connection);
        room = Holdings.Of(services.Core.Budgets.Of(Holder.ConnectionValues), parts: 4, "a connection's values");
        connection.Closed.UnsafeRegister(_ => room.Remove(this), null);
    }

    public override Topic<StoreChange> Changes => SessionTopics.Changes($"connection:{connection.Id}");

    bool IHolding.IsIdle => connection.Transport == LiveTransports.None;

    private protected override AppJson Json => services.Json;

    public override ValueTask<IReadOnlyList<string>> KeysAsync(CancellationToken cancellationToken = default)
    {
        lock (values)
        {
            return new(values.Keys);
        }
    }

    // Elsewhere, since the connection that needs the room holds its own lock.
    void IHolding.Evict() => ThreadPool.UnsafeQueueUserWorkItem(evicted => evicted.Close(CloseReason.Overloaded), connection, preferLocal: false);

    private protected override ValueTask<byte[]?> ReadAsync(string key, CancellationToken token)
    {
        lock (values)
        {
            return new(values.Get(key));
        }
    }

    private protected override ValueTask<byte[]> WriteAsync(string key, byte[] json, bool replace, CancellationToken token)
    {
        lock (values)
        {
            json = (replace ? null : values.Get(key)) ?? json;
            Count(values.BytesWith(key, json));
            values.Set(key, json);
            return new(json);
        }
    }

    private protected override ValueTask<bool> RemoveAsync(string key, CancellationToken token)
    {
        lock (values)
        {
            var existed = values.Remove(key);
            room.Shrink(this, values.Bytes);
            return new(existed);
        }
    }

    private protected override ValueTask RemoveAllAsync(CancellationToken token)
    {
        lock (values)
        {
            Array.ForEach(values.Keys, key => values.Remove(key));
            room.Remove(this);
            return default;
        }
    }

    private protected override ValueTask AnnounceAsync(StoreChange change)
    {
        services.Topics.PublishLocally(Changes, change, except: null);
        return default;
    }

    private void Count(long bytes)
    {
        room.Resize(this, bytes);
        if (connection.Closed.IsCancellationRequested)
        {
            room.Remove(this);
        }
    }
}
