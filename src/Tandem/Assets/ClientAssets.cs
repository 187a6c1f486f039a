using System.Security.Cryptography;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.FileProviders;
using Tandem.Connections;

namespace Tandem.Assets;

/// <summary>The embedded browser client, and the version by which a page tells that a release has changed its assets.</summary>
internal sealed class ClientAssets(IOptions<TandemOptions> options, IWebHostEnvironment environment)
{
    public const string Route = Paths.Root + "client/{fingerprint}/{file}";

    /// <summary>Stands in for the fingerprint in a page that Tandem does not write.</summary>
    private const string Current = "current";

    private const string Prefix = "client/";

    /// <summary>The forms in which the client's build has compressed each script, smallest first.</summary>
    private static readonly (string? Name, string? Suffix)[] Encodings = [("br", ".br"), ("gzip", ".gz")];

    private static readonly Dictionary<string, Lazy<byte[]>> Files = typeof(ClientAssets).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(name => name[Prefix.Length..], name => new Lazy<byte[]>(() => Read(name)));

    // The main script names its chunks by their hashes, so its own hash covers them.
    private static readonly string Fingerprint = Convert.ToHexStringLower(SHA256.HashData(Files["tandem.js"].Value), 0, 6);

    private readonly Lazy<string> version = new(() => $"{Fingerprint}.{options.Value.AssetVersion ?? HashOf(environment.WebRootFileProvider)}");

    public string ScriptPath { get; } = $"{Paths.Root}client/{Fingerprint}/tandem.js";

    public string Version => version.Value;

    public static async Task ServeAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        if (request.RouteValues["file"] is not string name || Path.GetExtension(name) is not (".js" or ".map") || !Files.ContainsKey(name))
        {
            response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        response.Headers.CacheControl = request.RouteValues["fingerprint"] switch
        {
            Current => "no-cache",
            var asked when Fingerprint.Equals(asked) => "public, max-age=31536000, immutable",

            // During a rolling deploy, a page may ask this node for another release's script. It gets this one, but must not keep it.
            _ => "no-store",
        };
        response.Headers.Vary = "Accept-Encoding";
        response.Headers.XContentTypeOptions = "nosniff";

        // Modules are fetched with CORS, and this one is public.
        response.Headers.AccessControlAllowOrigin = "*";
        var type = name.EndsWith(".js", StringComparison.Ordinal) ? "text/javascript; charset=utf-8" : "application/json; charset=utf-8";

        var accepted = request.GetTypedHeaders().AcceptEncoding.Where(coding => coding.Quality != 0).Select(coding => coding.Value.Value).ToList();
        var (encoding, suffix) = Array.Find(Encodings, form => accepted.Contains(form.Name, StringComparer.OrdinalIgnoreCase) && Files.ContainsKey(name + form.Suffix));
        response.Headers.ContentEncoding = encoding;
        await Results.Bytes(Files[name + suffix].Value, type, entityTag: new($"\"{Fingerprint}{suffix}\"")).ExecuteAsync(context);
    }

    private static string HashOf(IFileProvider webRoot)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Add("");
        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 6);

        void Add(string folder)
        {
            foreach (var entry in webRoot.GetDirectoryContents(folder).OrderBy(entry => entry.Name, StringComparer.Ordinal))
            {
                if (entry.IsDirectory)
                {
                    Add($"{folder}/{entry.Name}");
                }
                else if (entry.Exists && Path.GetExtension(entry.Name) is ".js" or ".mjs" or ".css")
                {
                    using var content = entry.CreateReadStream();
                    hash.AppendData(SHA256.HashData(content));
                }
            }
        }
    }

    private static byte[] Read(string resource)
    {
        using var source = typeof(ClientAssets).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[source.Length];
        source.ReadExactly(bytes);
        return bytes;
    }
}
