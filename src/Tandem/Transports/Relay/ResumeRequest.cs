using System.Globalization;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Authentication;
using Tandem.Connections;

namespace Tandem.Transports;

/// <summary>A resume on its way to the node that has the connection, with the caller as the node that was asked saw them.</summary>
internal sealed partial record ResumeRequest
{
    public static JsonTypeInfo<ResumeRequest> Json => ResumeJson.Default.ResumeRequest;

    public required string Id { get; init; }

    public required string? Secret { get; init; }

    public required LiveTransports Transport { get; init; }

    public required string? SessionId { get; init; }

    public required bool IsSessionNew { get; init; }

    /// <summary>The user, as a ticket whose scheme is empty if no login goes with them.</summary>
    public required byte[] Ticket { get; init; }

    public required string Scheme { get; init; }

    public required string? Host { get; init; }

    public required string? PathBase { get; init; }

    public required string? Cookie { get; init; }

    public required string? Authorization { get; init; }

    public required string? Address { get; init; }

    public required string Culture { get; init; }

    public required string UICulture { get; init; }

    /// <summary>All of the request's headers. Release 0.1 sends and reads only the two above, and none of what follows.</summary>
    public Dictionary<string, string?[]>? Headers { get; init; }

    public string? Path { get; init; }

    public string? Query { get; init; }

    public byte[]? Certificate { get; init; }

    public byte[][]? Tickets { get; init; }

    public string? UserTag { get; init; }

    public static ResumeRequest Of(Link link, Hello hello)
    {
        var (caller, login) = (link.Caller, link.Caller.Logins.FirstOrDefault());
        var request = caller.Recreate(link.Services.Provider).Request;
        return new()
        {
            Id = hello.Id!,
            Secret = hello.Secret,
            Transport = link.Transport.Kind,
            SessionId = caller.SessionId,
            IsSessionNew = caller.IsSessionNew,
            Ticket = TicketSerializer.Default.Serialize(new(caller.User, new() { IssuedUtc = login?.Issued, ExpiresUtc = login?.Expires }, login?.Scheme ?? "")),
            Scheme = request.Scheme,
            Host = request.Host.Value,
            PathBase = request.PathBase.Value,
            Cookie = request.Headers.Cookie,
            Authorization = request.Headers.Authorization,
            Address = caller.Address?.ToString(),
            Culture = caller.Culture.Name,
            UICulture = caller.UICulture.Name,
            Headers = request.Headers.ToDictionary(header => header.Key, header => header.Value.ToArray()),
            Path = request.Path.Value,
            Query = request.QueryString.Value,
            Certificate = request.HttpContext.Connection.ClientCertificate?.RawData,
            Tickets = Array.ConvertAll(caller.Tickets, TicketSerializer.Default.Serialize),
            UserTag = caller.UserTag,
        };
    }

    /// <summary>Sets the current culture, from which a caller takes its own.</summary>
    public Caller ToCaller()
    {
        var ticket = TicketSerializer.Default.Deserialize(Ticket)!;
        var context = new DefaultHttpContext { User = ticket.Principal };
        var request = context.Request;
        (request.Scheme, request.Host, request.PathBase) = (Scheme, new(Host), new(PathBase));
        (request.Headers.Cookie, request.Headers.Authorization) = (Cookie, Authorization);
        (request.Path, request.QueryString) = (new(Path), new(Query));
        foreach (var (name, values) in Headers ?? [])
        {
            request.Headers[name] = values;
        }

        context.Connection.ClientCertificate = Certificate is [_, ..] ? X509CertificateLoader.LoadCertificate(Certificate) : null;
        context.Connection.RemoteIpAddress = Address is null ? null : IPAddress.Parse(Address);
        (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = (CultureInfo.GetCultureInfo(Culture), CultureInfo.GetCultureInfo(UICulture));
        var caller = new Caller(context, SessionId)
        {
            IsSessionNew = IsSessionNew,
            UserTag = UserTag ?? Connections.UserTag.Of(Caller.IdOf(ticket.Principal)),
            Tickets = [.. Tickets?.Select(TicketSerializer.Default.Deserialize).OfType<AuthenticationTicket>() ?? []],
        };
        if (ticket.AuthenticationScheme.Length > 0)
        {
            caller.Add(new(ticket));
        }

        return caller;
    }

    [JsonSerializable(typeof(ResumeRequest))]
    private sealed partial class ResumeJson : JsonSerializerContext;
}
