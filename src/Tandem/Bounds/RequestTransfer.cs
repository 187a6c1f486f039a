namespace Tandem.Bounds;

/// <summary>
/// A <see cref="Transfer"/> of a request's body or its response. Dispose of it before the request ends: an eviction comes
/// from another thread, and must not reach a context that the server has given to the next request.
/// </summary>
internal sealed class RequestTransfer : IDisposable
{
    private readonly Lock gate = new();
    private readonly Transfer transfer;
    private Action? end;

    private RequestTransfer(Room room, string description, Action end, object? owner) => (transfer, this.end) = (new(room, description, End) { Owner = owner }, end);

    /// <summary>Counts a response that is being written. An eviction aborts it.</summary>
    public static RequestTransfer OfResponse(Budgets budgets, HttpContext context, long bytes, object? owner = null)
    {
        var response = new RequestTransfer(budgets.Outgoing, "a response whose client was not reading", context.Abort, owner);
        response.transfer.Hold(bytes);
        return response;
    }

    /// <summary>Counts a body as it arrives. An eviction cancels the read that is waiting, so that the request can still be answered.</summary>
    public static RequestTransfer OfBody(Budgets budgets, HttpContext context, object? owner = null) =>
        new(budgets.Incoming, "a request's body that was arriving", context.Request.BodyReader.CancelPendingRead, owner);

    /// <inheritdoc cref="Transfer.TryHold"/>
    public bool TryHold(long total) => transfer.TryHold(total);

    public void Dispose()
    {
        lock (gate)
        {
            end = null;
        }

        transfer.Dispose();
    }

    private void End()
    {
        lock (gate)
        {
            end?.Invoke();
        }
    }
}
