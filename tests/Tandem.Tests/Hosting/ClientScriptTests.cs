using System.IO.Compression;
using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace Tandem.Tests.Hosting;

public sealed class ClientScriptTests
{
    [Theory]
    [InlineData("gzip, br", "br")]
    [InlineData("gzip, br;q=0", "gzip")]
    [InlineData("identity", null)]
    public async Task The_script_is_served_compressed_under_a_fingerprint_with_its_source_map(string accepted, string? encoding)
    {
        await using var app = await TestApp.StartAsync(app => app.MapGroup("/in/a/group").MapLive<Blank>("/"));
        var path = Regex.Match((await WirePage.FetchAsync(app.Url, "/in/a/group")).Html, "src=\"(/_tandem/client/[0-9a-f]{12}/tandem.js)\"").Groups[1].Value;
        using var http = new HttpClient { BaseAddress = app.Url, DefaultRequestHeaders = { { "Accept-Encoding", accepted } } };

        var response = await http.GetAsync(path);

        Assert.Equal(encoding, response.Content.Headers.ContentEncoding.SingleOrDefault());
        Assert.Contains("immutable", response.Headers.CacheControl!.ToString());
        var body = await response.Content.ReadAsStreamAsync();
        using var script = new StreamReader(encoding switch
        {
            "br" => new BrotliStream(body, CompressionMode.Decompress),
            "gzip" => new GZipStream(body, CompressionMode.Decompress),
            _ => body,
        });
        Assert.EndsWith("sourceMappingURL=tandem.js.map", (await script.ReadToEndAsync()).TrimEnd());
        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync(path + ".map")).StatusCode);
    }

    [Fact]
    public async Task Another_fingerprint_gets_the_script_but_may_not_cache_it()
    {
        await using var app = await TestApp.StartAsync<Blank>();

        var page = await WirePage.FetchAsync(app.Url, "/_tandem/client/000000000000/tandem.js");

        Assert.Equal((HttpStatusCode.OK, true), (page.Response.StatusCode, page.Response.Headers.CacheControl!.NoStore));
    }

    [Fact]
    public async Task The_address_without_a_fingerprint_is_checked_each_time_and_sent_once()
    {
        await using var app = await TestApp.StartAsync<Blank>();
        using var http = new HttpClient { BaseAddress = app.Url };

        var first = await http.GetAsync("/_tandem/client/current/tandem.js");
        http.DefaultRequestHeaders.IfNoneMatch.Add(first.Headers.ETag!);
        var second = await http.GetAsync("/_tandem/client/current/tandem.js");

        Assert.Equal((true, HttpStatusCode.NotModified), (first.Headers.CacheControl!.NoCache, second.StatusCode));
    }

    [Fact]
    public async Task Mapping_a_view_without_the_services_says_what_to_add()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore();
        await using var app = builder.Build();

        Assert.Contains("AddTandem()", Assert.Throws<InvalidOperationException>(() => app.MapLive<Blank>("/")).Message);
    }

    private sealed class Blank : LiveView
    {
        protected override Html Render() => Html.Empty;
    }
}
