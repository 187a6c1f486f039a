using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Tandem.History;
using Tandem.Presence;
using Tandem.Redis;
using Tandem.Sync;

namespace Tandem;

/// <summary>Runs Tandem on several nodes.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter.")]
public static class TandemRedisExtensions
{
    private const string DefaultPrefix = "tandem:";

    /// <summary>
    /// Shares topics, history, presence, shared objects, sessions and the Data Protection keys with the app's other nodes,
    /// and adds the health check <c>tandem-redis</c>. It takes the place of memory and file storage, but a session store or key store of the app's own stays.
    /// </summary>
    /// <param name="builder">What <c>AddTandem</c> returned.</param>
    /// <param name="connectionString">As StackExchange.Redis takes it, such as <c>localhost:6379</c>. The app starts even if Redis is away.</param>
    /// <param name="keyPrefix">Starts every key and channel. Apps that share a Redis each need their own.</param>
    public static TandemBuilder UseRedis(this TandemBuilder builder, string connectionString, string keyPrefix = DefaultPrefix)
    {
        var configuration = RedisConnection.Configure(connectionString);
        Use(builder, provider => provider.GetRequiredService<PrimaryFinder>().Connect(), ownsMultiplexer: true, keyPrefix);
        builder.Services.AddSingleton(provider => new PrimaryFinder(configuration, keyPrefix, provider.GetRequiredService<ILogger<PrimaryFinder>>()));
        return builder;
    }

    /// <inheritdoc cref="UseRedis(TandemBuilder, string, string)" path="/summary"/>
    /// <param name="builder">What <c>AddTandem</c> returned.</param>
    /// <param name="multiplexer">The app's own, which stays the app's to dispose of.</param>
    /// <param name="keyPrefix">Starts every key and channel. Apps that share a Redis each need their own.</param>
    public static TandemBuilder UseRedis(this TandemBuilder builder, IConnectionMultiplexer multiplexer, string keyPrefix = DefaultPrefix)
    {
        ArgumentNullException.ThrowIfNull(multiplexer);
        return builder.UseRedis(_ => multiplexer, keyPrefix);
    }

    /// <inheritdoc cref="UseRedis(TandemBuilder, string, string)" path="/summary"/>
    /// <param name="builder">What <c>AddTandem</c> returned.</param>
    /// <param name="multiplexer">Finds the app's own among its services.</param>
    /// <param name="keyPrefix">Starts every key and channel. Apps that share a Redis each need their own.</param>
    public static TandemBuilder UseRedis(this TandemBuilder builder, Func<IServiceProvider, IConnectionMultiplexer> multiplexer, string keyPrefix = DefaultPrefix)
    {
        ArgumentNullException.ThrowIfNull(multiplexer);
        return Use(builder, multiplexer, ownsMultiplexer: false, keyPrefix);
    }

    private static TandemBuilder Use(TandemBuilder builder, Func<IServiceProvider, IConnectionMultiplexer> connect, bool ownsMultiplexer, string keyPrefix)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(keyPrefix);
        if (keyPrefix.AsSpan().ContainsAny('{', '}'))
        {
            throw new ArgumentException("A key prefix can't hold braces, since Redis Cluster places a key by what stands between them.", nameof(keyPrefix));
        }

        var services = builder.Services;
        if (services.Any(service => service.ServiceType == typeof(RedisConnection)))
        {
            throw new InvalidOperationException("UseRedis has been called already. An app's nodes share one Redis.");
        }

        services.AddSingleton(provider => new RedisConnection(connect(provider), ownsMultiplexer, keyPrefix, provider.GetRequiredService<ILogger<RedisConnection>>()));
        services.AddSingleton<FailoverWatch>();
        services.Replace(ServiceDescriptor.Singleton<IBackplane>(provider =>
        {
            // Not a hosted service, which would stop before the pages have drained.
            provider.GetRequiredService<FailoverWatch>();
            return new RedisBackplane(provider.GetRequiredService<RedisConnection>());
        }));
        services.Replace(ServiceDescriptor.Singleton<IHistoryStore, RedisHistoryStore>());
        services.Replace(ServiceDescriptor.Singleton<IPresenceStore, RedisPresenceStore>());
        services.Replace(ServiceDescriptor.Singleton<ISyncStore, RedisSyncStore>());

        // Both of Tandem's own stores serve one node only.
        if (services.Last(service => service.ServiceType == typeof(ISessionStore)).ImplementationType?.Assembly == typeof(ISessionStore).Assembly)
        {
            services.Replace(ServiceDescriptor.Singleton<ISessionStore, RedisSessionStore>());
        }

        KeyRingSetup.Add(services, keyPrefix);

        // Degraded, since a balancer that dropped every node for it would end the pages that still work.
        services.AddHealthChecks().AddCheck<RedisHealthCheck>("tandem-redis", HealthStatus.Degraded, ["tandem"]);
        return builder;
    }
}
