namespace Tandem;

/// <summary>Tandem's settings. They are checked when the app starts.</summary>
public sealed class TandemOptions
{
    /// <summary>How long a connection may be silent before the server asks whether it is there. The default is 15 seconds.</summary>
    public TimeSpan HeartbeatInterval { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>How long a transport may be silent before either side gives it up. The default is 40 seconds.</summary>
    public TimeSpan HeartbeatTimeout { get; set; } = TimeSpan.FromSeconds(40);

    /// <summary>How long a connection without a transport can still be resumed. The default is 30 seconds.</summary>
    public TimeSpan GracePeriod { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>How long a rendered view waits for its page to connect. After that it mounts anew. The default is 30 seconds.</summary>
    public TimeSpan ParkTimeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>How long a shutdown waits for running handlers. The default is 10 seconds.</summary>
    public TimeSpan DrainTimeout { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>The transports that clients may use. The default is all of them.</summary>
    public LiveTransports Transports { get; set; } = LiveTransports.All;

    /// <summary>The cookie that identifies a browser. By default it is <c>tandem.session</c>, HTTP-only, lax, and lasts until the browser is closed.</summary>
    public CookieBuilder SessionCookie { get; } = new() { Name = "tandem.session", HttpOnly = true, IsEssential = true, SameSite = SameSiteMode.Lax };

    /// <summary>How long a session's values last after their last use. An open connection counts as use. The default is 7 days.</summary>
    public TimeSpan SessionTimeout { get; set; } = TimeSpan.FromDays(7);

    /// <summary>
    /// How often the login of each connection is put to the app's authentication again, and all that the connection has joined is
    /// authorized again. The default is 30 minutes.
    /// </summary>
    public TimeSpan RevalidationInterval { get; set; } = TimeSpan.FromMinutes(30);

    /// <summary>
    /// Picks what <see cref="LiveContext.Items"/> holds from the request for a page or a connection: a header, a cookie, or what
    /// middleware has found out. A page's values travel in its token, where the user can neither read nor alter them, so keep them short.
    /// By default nothing is kept.
    /// </summary>
    public Action<HttpContext, IDictionary<string, string>>? KeepFromRequest { get; set; }

    /// <summary>
    /// Runs for each new connection, with services of a scope of its own, before anything joins. A resume doesn't count.
    /// Throw a <see cref="LiveException"/> to refuse the client with that message.
    /// </summary>
    public Func<LiveConnection, IServiceProvider, Task>? OnConnect { get; set; }

    /// <summary>Runs when a connection that was let in has ended for good. <see cref="LiveConnection.CloseCode"/> says why.</summary>
    public Func<LiveConnection, IServiceProvider, Task>? OnDisconnect { get; set; }

    /// <summary>How long the users of a node that was killed can stay in presence. The default is 15 seconds.</summary>
    public TimeSpan PresenceLease { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>How long a user whose last tab has gone stays in presence, so that a reload shows no leave and join. The default is 3 seconds.</summary>
    public TimeSpan PresenceLinger { get; set; } = TimeSpan.FromSeconds(3);

    /// <summary>Where uploads are staged until a handler consumes them. By default it is a folder in the system's temporary folder.</summary>
    public string? UploadFolder { get; set; }

    /// <summary>Origins besides the app's own whose pages may connect, such as <c>https://app.example.com</c>. By default there are none.</summary>
    public IList<string> AllowedOrigins { get; } = [];

    /// <summary>
    /// Names this release of the app's scripts and styles. A page from another release reloads, with its state, when it
    /// reconnects. By default it is a hash of the scripts and style sheets in the web root.
    /// </summary>
    public string? AssetVersion { get; set; }

    /// <summary>Whether pages tell the user of a failed event and of a connection that stays lost. The default is <see langword="true"/>.</summary>
    public bool ShowNotices { get; set; } = true;

    /// <summary>Bounds on what clients can make the server hold or do.</summary>
    public LiveLimits Limits { get; } = new();
}
