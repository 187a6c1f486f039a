using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Tandem.Calls;
using Tandem.Channels;
using Tandem.Connections;
using Tandem.History;
using Tandem.Patterns;
using Tandem.Presence;
using Tandem.Protocols.Phoenix;
using Tandem.PubSub;

namespace Tandem.Hosting;

/// <summary>The services of channels, calls, history and presence.</summary>
internal static class ChannelSetup
{
    public static void Add(IServiceCollection services)
    {
        services.AddSingleton<PatternMap<ChannelType>>();
        services.AddSingleton<ChannelServices>().Expose<ChannelServices, IJoinFactory>().Expose<ChannelServices, IChannels>();
        services.AddSingleton<PhoenixAuthToken>().Expose<PhoenixAuthToken, IStartupFilter>();

        services.AddSingleton<PatternMap<CallType>>();
        services.AddSingleton<CallRouter>().Expose<CallRouter, IJoinFactory>();
        services.AddSingleton<BrowserCalls>().Expose<BrowserCalls, INodeHandler>();

        services.TryAddSingleton<IHistoryStore, MemoryHistoryStore>();
        services.AddSingleton<FollowedTopics>();
        services.AddSingleton<Feeds>();
        services.AddSingleton<Histories>().Expose<Histories, IHistory>().Expose<Histories, ITopicRecorder>();

        services.TryAddSingleton<IPresenceStore, MemoryPresenceStore>();
        services.AddSingleton<PresenceTracker>();
        services.AddSingleton<Rosters>().Expose<Rosters, IPresence>();
        services.AddHostedService<ClusterLease>();
    }

    private static IServiceCollection Expose<TClass, TInterface>(this IServiceCollection services)
        where TClass : TInterface
        where TInterface : class => services.AddSingleton<TInterface>(provider => provider.GetRequiredService<TClass>());

    /// <summary>A node of a cluster holds a lease from its start, which is how a call to a session finds it.</summary>
    private sealed class ClusterLease(TopicHub hub, PresenceTracker tracker) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) => hub.Backplane is null ? Task.CompletedTask : tracker.StartAsync().WaitAsync(cancellationToken);

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
