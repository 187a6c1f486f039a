namespace Tandem.Bounds;

/// <summary>Something that clients can make a node hold. All holders are listed here, so that their shares can be added up.</summary>
/// <param name="Name">Names it in metrics and logs.</param>
/// <param name="Percent">Its share of <see cref="LiveLimits.MemoryBytes"/>.</param>
internal sealed record Holder(string Name, int Percent)
{
    public static readonly Holder Connections = new("connections", 24);
    public static readonly Holder ConnectionValues = new("connection-values", 2);
    public static readonly Holder Incoming = new("incoming", 5);
    public static readonly Holder Outgoing = new("outgoing", 6);
    public static readonly Holder ParkedViews = new("parked-views", 5);
    public static readonly Holder History = new("history", 6);
    public static readonly Holder Sessions = new("sessions", 4);
    public static readonly Holder Presence = new("presence", 2);
    public static readonly Holder SharedObjects = new("shared-objects", 9);
    public static readonly Holder PendingChanges = new("pending-changes", 2);
}
