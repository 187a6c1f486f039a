using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Time.Testing;
using Tandem.Bounds;
using Tandem.Sessions;

namespace Tandem.Tests.Storage;

/// <summary>What a store needs of an app, for tests that run one without.</summary>
internal sealed class StoreParts : IDisposable
{
    private readonly ServiceProvider services;
    private DirectoryInfo? directory;
    private StorageFolder? folder;

    public StoreParts() => services = new ServiceCollection().AddMetrics().AddLogging(logging => logging.AddProvider(Logs)).BuildServiceProvider();

    public FakeTimeProvider Clock { get; } = new();

    public LogRecorder Logs { get; } = new();

    public IOptions<TandemOptions> Options { get; } = new OptionsWrapper<TandemOptions>(new());

    public LiveLimits Limits => Options.Value.Limits;

    public DirectoryInfo Directory => directory ??= System.IO.Directory.CreateTempSubdirectory("tandem-store-");

    public StorageFolder Folder => folder ??= new StorageFolder(Directory.FullName).Take(TimeSpan.Zero, Logger<StorageFolder>());

    public Budgets NewBudgets() => new(Options, services.GetRequiredService<IMeterFactory>(), services.GetRequiredService<ILoggerFactory>(), Clock);

    public ILogger<T> Logger<T>() => services.GetRequiredService<ILogger<T>>();

    /// <summary>Lets go of the folder, as a process does that stops. The next use takes it anew.</summary>
    public void Stop()
    {
        folder?.Dispose();
        folder = null;
    }

    public void Dispose()
    {
        Stop();
        services.Dispose();
        directory?.Delete(recursive: true);
    }
}
