namespace Tandem.Browser.Tests.Engines;

/// <summary>
/// A browser with one tab, started by the first test that needs it. Each engine is a test collection, so its tests take
/// turns in that tab, while those of different engines run side by side.
/// </summary>
public abstract class Engine : IAsyncDisposable
{
    private readonly Stack<IAsyncDisposable> owned = new();
    private Task<ITab>? tab;

    public Task<ITab> TabAsync() => tab ??= StartAsync();

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        while (owned.TryPop(out var resource))
        {
            await resource.DisposeAsync();
        }
    }

    protected abstract Task<ITab> StartAsync();

    /// <summary>The first of these programs that is on the PATH. Without any, the test is skipped.</summary>
    protected static string Require(string debianPackage, params string[] names)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var found = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{names[0]} is not on the PATH. On Debian, install {debianPackage}.");
        return found;
    }

    /// <summary>Disposes of it after the engine's last test, and before whatever was owned earlier.</summary>
    protected T Own<T>(T resource)
        where T : IAsyncDisposable
    {
        owned.Push(resource);
        return resource;
    }
}
