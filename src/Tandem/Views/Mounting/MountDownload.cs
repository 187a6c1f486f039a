using Tandem.Connections;
using Tandem.Downloads;
using Tandem.Guards;

namespace Tandem.Views;

/// <summary>Offers a file to a page's browser. The download may outlive the page, which hears of a failure if it is still there.</summary>
internal static class MountDownload
{
    public static void Start(Mount mount, string fileName, string contentType, Func<Stream, CancellationToken, Task> write)
    {
        var (page, target) = (mount.Page, mount.Type.Type);
        var source = new FileSource(fileName, contentType, write) { Failed = exception => page.Join.Post(() => ReportAsync(page, target, fileName, exception)) };
        source.Services = page.HoldServices();
        var ticket = mount.Provider.GetRequiredService<FileOffers>().Offer(page.Caller, source);
        page.Commands.Download(page.Location.Url.Href(DownloadEndpoint.PathOf(ticket)), source.Name);
    }

    private static async ValueTask ReportAsync(Page page, Type target, string fileName, Exception? exception)
    {
        await (exception is null or LiveException ? default : page.ReportAsync(target, exception));
        var notice = (exception as LiveException)?.Message ?? page.Services.Texts["{0} could not be downloaded.", fileName];
        var failure = exception is not null && page.Services.Core.IsDevelopment ? Failure.From(exception, $"Writing {fileName}", isDevelopment: true) : new(Failure.Error, notice);
        page.Commands.Error(failure with { Notice = notice });
    }
}
