namespace Tandem.Connections;

/// <summary>A client's wish to have an event answered item by item.</summary>
/// <param name="Id">The client's name for the stream, which each item carries.</param>
/// <param name="Window">How many items may be sent that the client has not taken yet.</param>
internal sealed record StreamRequest(long Id, long Window = long.MaxValue)
{
    /// <summary>Sends a handler's items. It is set by a join that can.</summary>
    public Func<IAsyncEnumerable<Body>, CancellationToken, Task>? Send { get; set; }
}
