using System.Net;
using System.Security.Claims;
using System.Text.Json;
using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem;

/// <summary>One tab, or other client, on this node. It outlasts a lost network for the grace period. All members are safe from any thread.</summary>
public sealed class LiveConnection
{
    private LiveSession? session;
    private LiveStore? store;

    internal LiveConnection(Connection inner) => Inner = inner;

    /// <summary>Names the connection. It is no secret: knowing it lets nobody resume, read or write to the connection.</summary>
    public string Id => Inner.Id;

    /// <summary>The user, as the app's default authentication scheme sees them.</summary>
    public ClaimsPrincipal User => Inner.Caller.User;

    /// <summary>The user's name identifier, <c>sub</c> claim or name, whichever comes first. Null for an anonymous user.</summary>
    public string? UserId => Inner.Caller.UserId;

    /// <summary>The browser's session.</summary>
    public LiveSession Session => session ??= new(Sessions, Inner.Caller.SessionId ?? Id);

    /// <summary>The client's address, as of its latest transport.</summary>
    public IPAddress? Address => Inner.Caller.Address;

    /// <summary>The transport in use, or <see cref="LiveTransports.None"/> while the client is away.</summary>
    public LiveTransports Transport => Inner.Transport;

    /// <summary>The <c>params</c> that the client connected with; undefined without any. They are the client's word.</summary>
    public JsonElement ConnectParams => Inner.Params;

    /// <summary>Values that last as long as the connection.</summary>
    public LiveStore Store => store ?? Interlocked.CompareExchange(ref store, new ConnectionValues(Sessions, Inner), null) ?? store;

    /// <summary>Cancelled when the connection has ended for good.</summary>
    public CancellationToken Ended => Inner.Closed;

    /// <summary>Why it ended, such as <c>goodbye</c>, <c>timeout</c>, <c>restart</c>, <c>signed-out</c> or <c>closed</c>. Null while it is open.</summary>
    public string? CloseCode => Inner.Outbox.Closing?.Code;

    internal Connection Inner { get; }

    internal SessionServices Sessions => Inner.Services.Provider.GetRequiredService<SessionServices>();

    /// <summary>Queues a named message for the client, and never waits. Once the connection has ended, this does nothing.</summary>
    public void Push<T>(string name, T payload)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Inner.Send(new(FrameKind.Push, 0, 0, name, new(Sessions.Json.Serialize(payload))));
    }

    /// <summary>Ends the connection. Its client is told why, and doesn't reconnect.</summary>
    public void Close(string? message = null) => Inner.Close(CloseReason.ByApp(message));
}
