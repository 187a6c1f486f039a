namespace Tandem.Connections;

/// <summary>
/// Surrounds one run of app code, so that a feature can treat all that it does as one step. Begin it inside an async
/// method, which is how far it reaches. Disposing of it without <see cref="Complete"/> means that the code threw.
/// </summary>
internal abstract class HandlerScope : IDisposable
{
    public abstract void Complete();

    public abstract void Dispose();
}

/// <summary>Begins an app's handler scopes.</summary>
internal sealed class HandlerScopes
{
    /// <summary>Set once a feature of this app needs scopes. Until then they cost a null check.</summary>
    public Func<Connection?, HandlerScope>? Factory { get; set; }

    /// <param name="connection">Whose doing it is. By default, that of the scope around this one.</param>
    public HandlerScope? Begin(Connection? connection = null) => Factory?.Invoke(connection);
}
