using Tandem.Bounds;

namespace Tandem.Sessions;

/// <summary>The default store. Beyond its limits it forgets the sessions that are needed least.</summary>
internal sealed class MemorySessionStore(IOptions<TandemOptions> options, Budgets budgets, SessionUsage usage, TimeProvider time) : ISessionStore
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly Dictionary<string, (StoredValues Values, DateTimeOffset Expires)> sessions = [];
    private readonly SessionLedger ledger = new(budgets.Of(Holder.Sessions), usage, nameOf: id => id);
    private readonly LimitReport tooMany = budgets.ReportOf("session-count", "If real users reach it, raise Limits.MaxSessionsInMemory, or keep sessions in another store.");
    private DateTimeOffset nextSweep;

    public ValueTask<byte[]?> GetAsync(string sessionId, string key, CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            return new(Find(sessionId)?.Get(key));
        }
    }

    public ValueTask<IReadOnlyList<string>> KeysAsync(string sessionId, CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            return new(Find(sessionId)?.Keys ?? []);
        }
    }

    public ValueTask SetAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            Put(sessionId, key, value, lifetime);
            return default;
        }
    }

    public ValueTask<byte[]> GetOrAddAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            value = Find(sessionId)?.Get(key) ?? value;
            Put(sessionId, key, value, lifetime);
            return new(value);
        }
    }

    public ValueTask<bool> DeleteAsync(string sessionId, string key, CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            if (Find(sessionId) is not { } values || !values.Remove(key))
            {
                return new(false);
            }

            ledger.Measure(sessionId, values.Bytes);
            return new(true);
        }
    }

    public ValueTask ClearAsync(string sessionId, CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            Remove(sessionId);
            return default;
        }
    }

    public ValueTask TouchAsync(string sessionId, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        RenewAsync(sessionId, sessionId, lifetime, cancellationToken);

    public ValueTask RenewAsync(string sessionId, string newSessionId, TimeSpan lifetime, CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            if (Find(sessionId) is { } values)
            {
                sessions.Remove(sessionId);
                sessions[newSessionId] = (values, time.GetUtcNow() + lifetime);
                ledger.Renew(sessionId, newSessionId);
            }

            return default;
        }
    }

    private StoredValues? Find(string id) => sessions.TryGetValue(id, out var session) && session.Expires > time.GetUtcNow() ? session.Values : null;

    private void Put(string id, string key, byte[] value, TimeSpan lifetime)
    {
        var (now, values, most) = (time.GetUtcNow(), Find(id) ?? new(), options.Value.Limits.MaxSessionsInMemory);
        ledger.Write(id, values.BytesWith(key, value));
        values.Set(key, value);
        sessions[id] = (values, now + lifetime);
        if (now >= nextSweep || ledger.IsExceeded || sessions.Count > most)
        {
            nextSweep = now + SweepInterval;
            sessions.Where(session => session.Value.Expires <= now).Select(session => session.Key).ToList().ForEach(Remove);
            (ledger.IsExceeded ? ledger.Evict() : []).ForEach(Remove);
            (sessions.Count > most ? ledger.EvictBeyond(most, tooMany) : []).ForEach(Remove);
        }
    }

    private void Remove(string id)
    {
        sessions.Remove(id);
        ledger.Remove(id);
    }
}
