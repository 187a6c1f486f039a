using System.Buffers.Text;
using System.Text;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace Tandem.Mongo;

/// <summary>
/// A session is one document, <c>{_id, format, expires, values: {key: bytes}}</c>, and each write changes one field of it.
/// The TTL index removes a document up to a minute late, so every query also checks the time itself.
/// </summary>
internal sealed class MongoSessionStore : ISessionStore, IDisposable
{
    private const int Format = 1;
    private const string Expires = "expires";
    private const string Values = "values";

    /// <summary>Each further attempt takes another writer's change to the same session at just that moment.</summary>
    private const int MostAttempts = 10;

    private static readonly UpdateOptions Upsert = new() { IsUpsert = true };

    private readonly IMongoCollection<BsonDocument> sessions;
    private readonly TimeProvider time;
    private readonly ExpiryIndex index;
    private readonly OutageGuard guard;

    public MongoSessionStore(IMongoDatabase database, string collection, TimeProvider time, ILogger<MongoSessionStore> logger)
    {
        sessions = database.GetCollection<BsonDocument>(collection).WithReadPreference(ReadPreference.Primary);
        (this.time, index, guard) = (time, new(sessions, Expires, logger), new(database, logger));
    }

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public async ValueTask<byte[]?> GetAsync(string sessionId, string key, CancellationToken cancellationToken = default) =>
        (await ReadAsync(sessionId, PathOf(key), cancellationToken)).GetValue(FieldOf(key), null)?.AsByteArray;

    public async ValueTask<IReadOnlyList<string>> KeysAsync(string sessionId, CancellationToken cancellationToken = default) =>
        [.. (await ReadAsync(sessionId, Values, cancellationToken)).Names.Select(KeyOf)];

    public async ValueTask SetAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default)
    {
        for (var attempt = 1; !await TryWriteAsync(Living(sessionId), new(PathOf(key), value), lifetime, attempt, cancellationToken); attempt++)
        {
        }
    }

    public async ValueTask<byte[]> GetOrAddAsync(string sessionId, string key, byte[] value, TimeSpan lifetime, CancellationToken cancellationToken = default)
    {
        var options = new FindOneAndUpdateOptions<BsonDocument> { Projection = new BsonDocument(PathOf(key), 1) };
        for (var attempt = 1; !await TryWriteAsync(Living(sessionId, key, hasKey: false), new(PathOf(key), value), lifetime, attempt, cancellationToken); attempt++)
        {
            var holder = Living(sessionId, key, hasKey: true);
            if (await guard.RunAsync(token => sessions.FindOneAndUpdateAsync(holder, Setting([], lifetime), options, token), cancellationToken) is { } session)
            {
                return session[Values][FieldOf(key)].AsByteArray;
            }
        }

        return value;
    }

    public async ValueTask<bool> DeleteAsync(string sessionId, string key, CancellationToken cancellationToken = default)
    {
        var unset = new BsonDocument("$unset", new BsonDocument(PathOf(key), ""));
        return (await UpdateAsync(Living(sessionId, key, hasKey: true), unset, options: null, cancellationToken)).MatchedCount > 0;
    }

    public async ValueTask ClearAsync(string sessionId, CancellationToken cancellationToken = default) =>
        await RemoveAsync(new BsonDocument("_id", sessionId), cancellationToken);

    public async ValueTask TouchAsync(string sessionId, TimeSpan lifetime, CancellationToken cancellationToken = default) =>
        await UpdateAsync(Living(sessionId), Setting([], lifetime), options: null, cancellationToken);

    public async ValueTask RenewAsync(string sessionId, string newSessionId, TimeSpan lifetime, CancellationToken cancellationToken = default)
    {
        if (await ReadAsync(sessionId, Values, cancellationToken) is { ElementCount: > 0 } values)
        {
            await UpdateAsync(new BsonDocument("_id", newSessionId), Setting(new(Values, values), lifetime), Upsert, cancellationToken);
            await ClearAsync(sessionId, cancellationToken);
        }
    }

    public void Dispose() => guard.Dispose();

    /// <summary>A field's name can't hold a dot or a null, start with a dollar, or be empty.</summary>
    private static string FieldOf(string key) => "k" + Base64Url.EncodeToString(Encoding.UTF8.GetBytes(key));

    private static string KeyOf(string field) => Encoding.UTF8.GetString(Base64Url.DecodeFromChars(field.AsSpan(1)));

    private static string PathOf(string key) => $"{Values}.{FieldOf(key)}";

    private BsonDocument Living(string sessionId) => new() { { "_id", sessionId }, { Expires, new BsonDocument("$gt", Now) } };

    private BsonDocument Living(string sessionId, string key, bool hasKey) => Living(sessionId).Add(PathOf(key), new BsonDocument("$exists", hasKey));

    private BsonDocument Setting(BsonDocument fields, TimeSpan lifetime) =>
        new("$set", fields.Add("format", Format).Add(Expires, lifetime < DateTime.MaxValue - Now ? Now + lifetime : DateTime.MaxValue));

    private async Task<BsonDocument> ReadAsync(string sessionId, string path, CancellationToken token) =>
        (await guard.RunAsync(sessions.Find(Living(sessionId)).Project(new BsonDocument(path, 1)).FirstOrDefaultAsync, token))?.GetValue(Values, null)?.AsBsonDocument ?? [];

    private ValueTask<UpdateResult> UpdateAsync(BsonDocument filter, BsonDocument update, UpdateOptions? options, CancellationToken token) =>
        guard.RunAsync(deadline => sessions.UpdateOneAsync(filter, update, options, deadline), token);

    private ValueTask<DeleteResult> RemoveAsync(BsonDocument filter, CancellationToken token) => guard.RunAsync(deadline => sessions.DeleteOneAsync(filter, deadline), token);

    /// <summary>Updates the document that matches, or inserts it. Fails if the session has one that doesn't match, and removes that if it has expired.</summary>
    private async Task<bool> TryWriteAsync(BsonDocument filter, BsonDocument fields, TimeSpan lifetime, int attempt, CancellationToken token)
    {
        try
        {
            await UpdateAsync(filter, Setting(fields, lifetime), Upsert, token);
            await index.EnsureAsync();
            return true;
        }
        catch (MongoWriteException exception) when (exception.WriteError?.Category == ServerErrorCategory.DuplicateKey && attempt < MostAttempts)
        {
            await RemoveAsync(new BsonDocument { { "_id", filter["_id"] }, { Expires, new BsonDocument("$lte", Now) } }, token);
            return false;
        }
    }
}
