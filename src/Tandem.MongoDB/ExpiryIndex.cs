using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace Tandem.Mongo;

/// <summary>The TTL index. It only frees space, so sessions work without it.</summary>
internal sealed partial class ExpiryIndex(IMongoCollection<BsonDocument> sessions, string field, ILogger logger)
{
    /// <summary>On a large collection it takes long to build, which a user's write doesn't wait out.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private int isAsked;

    /// <summary>Asks for it, unless the server has answered that already or is about to. Never fails.</summary>
    public async Task EnsureAsync()
    {
        if (Interlocked.Exchange(ref isAsked, 1) == 0)
        {
            await CreateAsync().WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "MongoDB refused the TTL index on '{Field}' of {Collection}, with error {Code}. Sessions work and expire, but expired ones stay on disk unless a TTL index or a job of yours removes them.")]
    private static partial void LogRefused(ILogger logger, Exception exception, string field, CollectionNamespace collection, int code);

    [LoggerMessage(LogLevel.Information, "MongoDB did not answer the request for the TTL index. The next write asks again.")]
    private static partial void LogUnanswered(ILogger logger, Exception exception);

    private async Task CreateAsync()
    {
        try
        {
            await sessions.Indexes.CreateOneAsync(new CreateIndexModel<BsonDocument>(new BsonDocument(field, 1), new() { ExpireAfter = TimeSpan.Zero }));
        }
        catch (MongoCommandException refusal) when (refusal is not (MongoNotPrimaryException or MongoNodeIsRecoveringException))
        {
            LogRefused(logger, refusal, field, sessions.CollectionNamespace, refusal.Code);
        }
        catch (Exception exception)
        {
            Volatile.Write(ref isAsked, 0);
            LogUnanswered(logger, exception);
        }
    }
}
