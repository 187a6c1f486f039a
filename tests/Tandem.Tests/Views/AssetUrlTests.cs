using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.FileProviders;
using Tandem.Testing;

namespace Tandem.Tests.Views;

public sealed class AssetUrlTests : IDisposable
{
    /// <summary>As the SDK writes it: the plain name, a compressed form, and the fingerprinted name.</summary>
    private const string Manifest = """
        {"Version":1,"ManifestType":"Publish","Endpoints":[
          {"Route":"css/my site.css","AssetFile":"site.css","Selectors":[],"ResponseHeaders":HEADERS,"EndpointProperties":[]},
          {"Route":"css/my site.abc123.css","AssetFile":"site.css","Selectors":[{"Name":"Content-Encoding","Value":"gzip","Quality":"0.1"}],"ResponseHeaders":HEADERS,"EndpointProperties":LABEL},
          {"Route":"css/my site.abc123.css","AssetFile":"site.css","Selectors":[],"ResponseHeaders":HEADERS,"EndpointProperties":LABEL}]}
        """;

    private const string Headers = """[{"Name":"Content-Length","Value":"3"},{"Name":"ETag","Value":"\"a\""},{"Name":"Last-Modified","Value":"Mon, 01 Jan 2024 00:00:00 GMT"}]""";
    private const string Label = """[{"Name":"fingerprint","Value":"abc123"},{"Name":"label","Value":"css/my site.css"}]""";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("tandem-");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData("css/my site.css", "/app/css/my%20site.abc123.css")]
    [InlineData("/css/my%20site.css?v=1#a", "/app/css/my%20site.abc123.css?v=1#a")]
    [InlineData("~/CSS/my site.css", "/app/css/my%20site.abc123.css")]
    [InlineData("uploads/cat.png", "/app/uploads/cat.png")]
    [InlineData("https://example.com/a.css", "https://example.com/a.css")]
    public async Task Documents_layouts_templates_and_heads_get_the_fingerprint(string path, string expected)
    {
        var manifest = Path.Combine(folder.FullName, "endpoints.json");
        await File.WriteAllTextAsync(manifest, Manifest.Replace("HEADERS", Headers).Replace("LABEL", Label));
        await File.WriteAllTextAsync(Path.Combine(folder.FullName, "site.css"), "a{}");
        using var files = new PhysicalFileProvider(folder.FullName);
        await using var browser = await TestBrowser.StartAsync(app =>
        {
            app.Environment.WebRootFileProvider = files;
            app.UsePathBase("/app").UseRouting();
            app.MapStaticAssets(manifest);
            app.MapLive<Gallery>("/")
                .WithDocument(page => $"""<link href="{page.AssetUrl(path)}">{page.Content}""")
                .WithLayout(page => $"""<a href="{page.AssetUrl(path)}"></a>{page.Content}""");
        });

        var page = await browser.OpenAsync($"/app/?path={Uri.EscapeDataString(path)}");
        await page.RemountAsync();

        Assert.Equal([expected, expected, expected, expected], page.Document.QuerySelectorAll("[href]").Select(element => element.GetAttribute("href")));
        Assert.Equal("a{}", await browser.Http.GetStringAsync("/app/css/my%20site.abc123.css"));
    }

    private sealed class Gallery : LiveView
    {
        protected internal override ValueTask MountAsync()
        {
            Head = $"""<link href="{AssetUrl(Params["path"]!)}">""";
            return default;
        }

        protected override Html Render() => $"""<a href="{Html.AssetUrl(Params["path"]!)}"></a>""";
    }
}
