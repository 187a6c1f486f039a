using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Tandem.History;
using Tandem.PubSub;
using Tandem.Sessions;
using Tandem.Storage;

namespace Tandem.Hosting;

/// <summary>The services of <see cref="TandemBuilder.UseFileStorage"/>. The folder is taken by the first of them that needs it, so not at all if Redis replaces them.</summary>
internal static class FileStorageSetup
{
    /// <summary>What a process needs to exit, once its handlers have finished.</summary>
    private static readonly TimeSpan ExitTime = TimeSpan.FromSeconds(5);

    public static void Add(IServiceCollection services, string folder)
    {
        services.AddSingleton(provider => Open(provider, folder));
        services.Replace(ServiceDescriptor.Singleton<ISessionStore, FileSessionStore>());
        if (services.Last(service => service.ServiceType == typeof(IHistoryStore)).ImplementationType == typeof(MemoryHistoryStore))
        {
            services.Replace(ServiceDescriptor.Singleton<IHistoryStore, FileHistoryStore>());
        }

        services.AddHostedService<LoadHistory>();
        AddKeys(services);
    }

    private static StorageFolder Open(IServiceProvider provider, string path)
    {
        var folder = new StorageFolder(Path.Combine(provider.GetRequiredService<IHostEnvironment>().ContentRootPath, path)).Take(
            provider.GetRequiredService<IOptions<TandemOptions>>().Value.DrainTimeout + ExitTime,
            provider.GetRequiredService<ILogger<StorageFolder>>());
        provider.GetRequiredService<IHostApplicationLifetime>().ApplicationStopped.Register(folder.Dispose);
        return folder;
    }

    /// <summary>What the app has chosen stays, whether it did so before or after. The keys of a cluster are its back end's to keep.</summary>
    private static void AddKeys(IServiceCollection services)
    {
        services.TryAddSingleton<FolderKeys>();
        services.AddOptions<KeyManagementOptions>().PostConfigure<IServiceProvider>((options, provider) =>
        {
            if (IsSingleNode(provider))
            {
                options.XmlRepository ??= provider.GetRequiredService<FolderKeys>().OpenRepository();
            }
        });
        services.AddOptions<DataProtectionOptions>().PostConfigure<IServiceProvider>((options, provider) =>
        {
            if (IsSingleNode(provider) && options.ApplicationDiscriminator is { } name && name == provider.GetApplicationUniqueIdentifier())
            {
                options.ApplicationDiscriminator = provider.GetRequiredService<FolderKeys>().KeepApplicationName(name);
            }
        });
    }

    private static bool IsSingleNode(IServiceProvider provider) => !provider.GetRequiredService<IServiceProviderIsService>().IsService(typeof(IBackplane));

    /// <summary>Files that can't be read then stop the app, and not its first visitor.</summary>
    private sealed class LoadHistory(IServiceProvider provider) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) => Task.FromResult(provider.GetRequiredService<IHistoryStore>());

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
