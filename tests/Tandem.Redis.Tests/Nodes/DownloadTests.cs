using System.Net;
using System.Security.Cryptography;

namespace Tandem.Redis.Tests.Nodes;

public sealed partial class DownloadTests(OneRedis redis)
{
    private static readonly byte[] Content = RandomNumberGenerator.GetBytes(16 << 20);

    [Fact]
    public async Task A_file_larger_than_the_backplanes_buffers_comes_whole_through_another_node()
    {
        var (prefix, cookies) = (RedisFixture.NewPrefix(), new CookieContainer());
        await using var here = await redis.StartNodeAsync(prefix, app => app.MapLive<Archive>("/"));
        await using var there = await redis.StartNodeAsync(prefix, app => app.MapLive<Archive>("/"));
        await using var page = await WirePage.OpenAsync(here.Url, cookies: cookies);
        var url = (string)(await page.EventAsync("export")).Body!["c"]![0]![1]!;
        using var http = new HttpClient(new HttpClientHandler { CookieContainer = cookies });

        Assert.Equal(SHA256.HashData(Content), SHA256.HashData(await http.GetByteArrayAsync(there.At(url))));
        Assert.Equal(HttpStatusCode.Gone, (await http.GetAsync(here.At(url))).StatusCode);
    }

    private sealed partial class Archive : LiveView
    {
        protected override Html Render() => $"archive";

        [LiveEvent]
        private void Export() => Download("all.bin", "application/octet-stream", (stream, token) => stream.WriteAsync(Content, token).AsTask());
    }
}
