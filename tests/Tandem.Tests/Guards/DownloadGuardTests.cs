namespace Tandem.Tests.Guards;

public sealed partial class DownloadGuardTests : GuardTest
{
    [Theory]
    [InlineData("/out")]
    [InlineData("/in/bob")]
    public async Task A_file_is_not_for_whoever_has_the_browser_next(string change)
    {
        await StartGuardedAsync(app => app.MapLive<Payroll>("/payroll"));
        var ada = await ArriveAsync("ada");
        var page = await OpenAsync(ada, "/payroll");
        var (first, second) = (await OfferAsync(), await OfferAsync());
        Assert.Equal("salaries", await GetAsync(first, ada.Cookies));

        await GetAsync(change, ada.Cookies);

        var refusal = await Assert.ThrowsAsync<HttpRequestException>(() => GetAsync(second, ada.Cookies));
        Assert.Equal(System.Net.HttpStatusCode.Gone, refusal.StatusCode);

        async Task<string> OfferAsync() => (string)(await page.EventAsync("export")).Body!["c"]![0]![1]!;
    }

    private sealed partial class Payroll : LiveView
    {
        protected override Html Render() => $"payroll";

        [LiveEvent]
        private void Export() => Download("payroll.txt", "text/plain", (stream, token) => stream.WriteAsync("salaries"u8.ToArray(), token).AsTask());
    }
}
