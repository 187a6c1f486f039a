using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using MongoDB.Driver;
using Tandem.Mongo;

namespace Tandem;

/// <summary>Stores sessions in MongoDB.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter.")]
public static class TandemMongoExtensions
{
    private const string DefaultCollection = "tandem_sessions";

    /// <summary>Stores sessions in a collection, which gets a TTL index on first use. Several nodes still need <c>UseRedis</c> to hear of each other's changes.</summary>
    /// <param name="builder">What <c>AddTandem</c> returned.</param>
    /// <param name="connectionString">It names the database, as in <c>mongodb://localhost/shop</c>.</param>
    /// <param name="collection">The collection's name.</param>
    public static TandemBuilder UseMongoSessions(this TandemBuilder builder, string connectionString, string collection = DefaultCollection)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentException.ThrowIfNullOrWhiteSpace(connectionString);
        var url = MongoUrl.Create(connectionString);
        var name = url.DatabaseName
            ?? throw new ArgumentException("The connection string names no database. Add one, as in 'mongodb://localhost/shop'.", nameof(connectionString));

        // Keyed, so that it is disposed of with the app and is not taken for the app's own client.
        var key = new object();
        builder.Services.AddKeyedSingleton<IMongoClient>(key, (_, _) => new MongoClient(url));
        return builder.UseMongoSessions(provider => provider.GetRequiredKeyedService<IMongoClient>(key).GetDatabase(name), collection);
    }

    /// <inheritdoc cref="UseMongoSessions(TandemBuilder, string, string)" path="/summary"/>
    /// <param name="builder">What <c>AddTandem</c> returned.</param>
    /// <param name="database">Finds a database of the app's own client.</param>
    /// <param name="collection">The collection's name.</param>
    public static TandemBuilder UseMongoSessions(this TandemBuilder builder, Func<IServiceProvider, IMongoDatabase> database, string collection = DefaultCollection)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(database);
        ArgumentException.ThrowIfNullOrWhiteSpace(collection);
        builder.Services.AddLogging().Replace(ServiceDescriptor.Singleton<ISessionStore>(provider =>
            new MongoSessionStore(database(provider), collection, provider.GetRequiredService<TimeProvider>(), provider.GetRequiredService<ILogger<MongoSessionStore>>())));
        return builder;
    }
}
