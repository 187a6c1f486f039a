namespace Tandem.Transports;

/// <summary>One step of a fallback transport, in a form that can travel to the node which has it.</summary>
/// <param name="Key">The transport's node, then its secret.</param>
/// <param name="SessionId">The session of the HTTP request.</param>
/// <param name="UserId">Its user.</param>
/// <param name="Turn">For a read, how many messages the client has read; for a send, how many sends came before.</param>
/// <param name="WaitMilliseconds">How long a read may wait for a message.</param>
/// <param name="Body">Null for a read. A send without frames ends the read that is waiting.</param>
/// <param name="Claims">A digest of its user's claims. Release 0.1 sends none.</param>
internal sealed record TransportRequest(string Key, string? SessionId, string? UserId, long Turn, int WaitMilliseconds, byte[]? Body, string? Claims = null);

/// <summary>How a step went, and the message that a read has brought.</summary>
internal sealed record TransportReply(ReplyStatus Status, byte[]? Message = null)
{
    public static readonly TransportReply Done = new(ReplyStatus.Done);
    public static readonly TransportReply Released = new(ReplyStatus.Released);
    public static readonly TransportReply Gone = new(ReplyStatus.Gone);
}

/// <summary>The values travel between nodes, so they never change.</summary>
internal enum ReplyStatus
{
    Done = 0,

    /// <summary>The client wants its HTTP connection back.</summary>
    Released = 1,

    /// <summary>The client must open another transport.</summary>
    Gone = 2,
}
