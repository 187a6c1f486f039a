using Tandem.Views;

namespace Tandem.Uploads;

/// <summary>The upload fields that one page has rendered. It is a service of that page's scope.</summary>
internal sealed class PageUploads
{
    public static List<LiveUpload> Of(Page page) => page.Scope.GetRequiredService<PageUploads>().Fields;

    private List<LiveUpload> Fields { get; } = [];
}
