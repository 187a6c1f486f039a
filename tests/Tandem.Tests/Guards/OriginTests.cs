using System.Net;
using System.Net.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Tests.Guards;

/// <summary>The app's CORS policy lets partner.test send any header. No name here is ever looked up: each is only a header's value.</summary>
public sealed class OriginTests : GuardTest
{
    [Theory]
    [InlineData("http://xn--bcher-kva.test", "Host: xn--bcher-kva.test", true)]
    [InlineData("http://xn--bcher-kva.test:8080", "Host: xn--bcher-kva.test:8080", true)]
    [InlineData("http://xn--bcher-kva.test", "X-Forwarded-Host: xn--bcher-kva.test", true)]
    [InlineData("https://xn--mnchen-3ya.test", "Host: app.test", true)]
    [InlineData("http://[::1]:81", "Host: [::1]:81", true)]
    [InlineData("http://xn--bcher-kva.test", "Host: bucher.test", false)]
    [InlineData("https://app.test", "X-Forwarded-Host: app.test, inner.test", true)]
    [InlineData("https://app.test", "X-Forwarded-Host: app.test:443", true)]
    [InlineData("https://app.test", "X-Forwarded-Host: outer.test, inner.test", false)]
    public async Task An_origin_connects_on_each_transport_if_it_is_the_apps_own(string origin, string header, bool isOwn)
    {
        await StartAsync();
        var visitor = From(origin, header);

        var socket = Own(new ForeignSocket());
        var refusal = await Record.ExceptionAsync(() => socket.OpenAsync(App, "/_tandem/ws", visitor));

        Assert.Equal(isOwn, refusal is not WebSocketException);
        Assert.Equal(isOwn, await MayPostAsync(visitor, "/_tandem/poll"));
    }

    [Theory]
    [InlineData("/_tandem/poll", "X-Forwarded-Host: partner.test")]
    [InlineData("/_tandem/sse", "X-Forwarded-Host: partner.test, app.test")]
    [InlineData("/_tandem/send", "X-Forwarded-Host: partner.test")]
    [InlineData("/", "X-Forwarded-Host: partner.test")]
    [InlineData("/_tandem/poll", "X-Forwarded-Host: partner.test", "Sec-Fetch-Site: cross-site")]
    [InlineData("/_tandem/poll", "Host: partner.test", "Sec-Fetch-Site: same-site")]
    public async Task A_script_of_another_origin_cannot_pass_for_a_proxy(string path, params string[] headers)
    {
        await StartAsync();

        Assert.False(await MayPostAsync(From("https://partner.test", headers), path));
    }

    static Visitor From(string origin, params string[] headers)
    {
        var visitor = new Visitor(null) { Headers = { ["Origin"] = origin } };
        Array.ForEach(headers, header => visitor.Headers[header.Split(": ")[0]] = header.Split(": ")[1]);
        return visitor;
    }

    async Task<bool> MayPostAsync(Visitor visitor, string path) => (await PostAsync(visitor, path, [])).Status != HttpStatusCode.Forbidden;

    Task<TestApp> StartAsync() => StartGuardedAsync(
        app => app.UseCors(cors => cors.WithOrigins("https://partner.test").AllowAnyHeader().AllowAnyMethod().AllowCredentials()),
        builder => builder.Services.AddCors(),
        options => options.AllowedOrigins.Add("https://münchen.test"));
}
