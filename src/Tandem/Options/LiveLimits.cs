namespace Tandem;

/// <summary>Bounds on what clients can make the server hold or do.</summary>
public sealed class LiveLimits
{
    /// <summary>
    /// The memory that this node plans with, in bytes. All that clients can make it hold is bounded by shares of this. The default
    /// is what the garbage collector may use, which follows a container's limit. Lower it if the app needs much memory of its own.
    /// </summary>
    public long MemoryBytes { get; set; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The largest message from a client, in bytes. The default is 1 MB.</summary>
    public int MaxMessageBytes { get; set; } = 1024 * 1024;

    /// <summary>How deeply a payload may nest. The default is 32.</summary>
    public int MaxJsonDepth { get; set; } = 32;

    /// <summary>The most fields in one form. The default is 1,000.</summary>
    public int MaxFormFields { get; set; } = 1000;

    /// <summary>How many events and joins a connection may send each second, on average. Those beyond it fail. The default is 1,000.</summary>
    public int MaxEventsPerSecond { get; set; } = 1000;

    /// <summary>How many events may come at once, as they do when a client has been offline. The default is 10,000.</summary>
    public int MaxEventBurst { get; set; } = 10_000;

    /// <summary>How many views, channels and shared objects a connection may have joined. The default is 200.</summary>
    public int MaxJoinsPerConnection { get; set; } = 200;

    /// <summary>How many connections this node takes. Further clients are told to try later. The default is 100,000.</summary>
    public int MaxConnections { get; set; } = 100_000;

    /// <summary>How many connections one signed-in user may have on this node. Further ones are told to try later. The default, null, is no limit.</summary>
    public int? MaxConnectionsPerUser { get; set; }

    /// <summary>
    /// How many connections one IP address, or one IPv6 /64 network, may have on this node. Further ones are told to try later.
    /// Behind a proxy it needs the forwarded headers middleware. The default, null, is no limit.
    /// </summary>
    public int? MaxConnectionsPerAddress { get; set; }

    /// <summary>How many connections may wait to be resumed. Beyond that, those away for longest end, and their views will mount anew. The default is 10,000.</summary>
    public int MaxDisconnectedConnections { get; set; } = 10_000;

    /// <summary>How many sessions with values the memory store holds. Beyond that, it forgets those needed least. The default is 100,000.</summary>
    public int MaxSessionsInMemory { get; set; } = 100_000;

    /// <summary>
    /// The room on disk for the sessions of <see cref="TandemBuilder.UseFileStorage"/>, in bytes. Beyond that, those needed least are
    /// deleted. A session takes at least 12 KB. The default, null, is a quarter of the volume, and at most twice <see cref="MemoryBytes"/>.
    /// </summary>
    public long? MaxSessionFileBytes { get; set; }

    /// <summary>
    /// The room on disk for the shared objects of <see cref="TandemBuilder.UseFileStorage"/>, in bytes. Beyond that no object is made, and
    /// browsers can't grow one. An object takes at least 4 KB. The default, null, is half of what their files and the free space come to.
    /// </summary>
    public long? MaxObjectFileBytes { get; set; }

    /// <summary>
    /// How many bytes may wait for one client. From a quarter of this on, its views skip to their newest state; beyond
    /// all of it, the connection is closed. As many bytes of its events may wait for their handlers. The default is 4 MB.
    /// </summary>
    public int MaxQueuedBytes { get; set; } = 4 * 1024 * 1024;

    /// <summary>How many messages may wait for one view or channel member. Beyond that it ends, and its client joins anew. The default is 10,000.</summary>
    public int MaxQueuedMessages { get; set; } = 10_000;

    /// <summary>How many rendered views may wait for their pages to connect. Beyond that, the oldest will mount anew. The default is 1,000.</summary>
    public int MaxParkedViews { get; set; } = 1000;

    /// <summary>The size of a page's <see cref="KeepAttribute"/> state as JSON, in bytes. It must also fit into one message. The default is 64 KB.</summary>
    public int MaxKeptBytes { get; set; } = 64 * 1024;

    /// <summary>The size of all uploads that this node has staged, in bytes. They never take over three quarters of the disk's free room. The default is 10 GB.</summary>
    public long MaxStagedBytes { get; set; } = 10L * 1024 * 1024 * 1024;
}
