using Tandem.Connections;

namespace Tandem.Sync;

/// <summary>Who made a change.</summary>
internal readonly record struct Author(string? UserId, string? ConnectionId, bool IsBrowser)
{
    public static Author Of(Connection? connection, bool isBrowser) => new(connection is null ? null : Caller.IdOf(connection.Caller.User), connection?.Id, isBrowser);
}

/// <summary>Steps that apply together.</summary>
/// <param name="Writer">A browser's copy of the object, or a node's. Only the writer and the servers know it.</param>
/// <param name="Counter">Counts that writer's changes, so that one which is sent again applies once.</param>
/// <param name="Author">Who made it.</param>
/// <param name="Ops">The steps.</param>
internal sealed record Change(string Writer, long Counter, Author Author, IReadOnlyList<Op> Ops)
{
    /// <summary>Counts all that this node has committed to the object.</summary>
    public long Position { get; init; }

    /// <summary>
    /// The initial values that the steps reach into, of properties that the store doesn't have yet. A release that has such
    /// a property fills it in by itself. One that doesn't must be told, or it could not carry the steps.
    /// </summary>
    public IReadOnlyList<Op> Implied { get; init; } = [];

    /// <summary>What it counts against the bound on pending changes.</summary>
    public long HeapBytes { get; set; }

    /// <summary>As the log holds it.</summary>
    public byte[] Entry => field ??= StoredFormat.WriteEntry(this);
}
