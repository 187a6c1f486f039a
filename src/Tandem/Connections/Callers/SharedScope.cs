namespace Tandem.Connections;

/// <summary>A scope of services that lasts until its maker and all who hold it have disposed of it, each once.</summary>
internal sealed class SharedScope(AsyncServiceScope scope) : IAsyncDisposable
{
    private static readonly AsyncLocal<SharedScope?> Running = new();

    private int holders = 1;

    /// <summary>That of the event whose handler is running, if it took any service.</summary>
    public static SharedScope? OfEvent
    {
        get => Running.Value;
        set => Running.Value = value;
    }

    public IServiceProvider ServiceProvider => scope.ServiceProvider;

    /// <summary>Returns null if the scope has ended.</summary>
    public SharedScope? TryHold()
    {
        for (var seen = holders; seen > 0; seen = holders)
        {
            if (Interlocked.CompareExchange(ref holders, seen + 1, seen) == seen)
            {
                return this;
            }
        }

        return null;
    }

    public ValueTask DisposeAsync() => Interlocked.Decrement(ref holders) == 0 ? scope.DisposeAsync() : default;
}

/// <summary>Keeps the services that a handler could reach, for work that goes on after it.</summary>
/// <param name="lasting">The scope that supplied the constructor.</param>
internal sealed class HeldServices(SharedScope? lasting) : IAsyncDisposable
{
    private SharedScope? ofConstructor = lasting?.TryHold();
    private SharedScope? ofEvent = SharedScope.OfEvent?.TryHold();

    public async ValueTask DisposeAsync()
    {
        await using var outer = Interlocked.Exchange(ref ofConstructor, null);
        await using var inner = Interlocked.Exchange(ref ofEvent, null);
    }
}
