using Tandem.Views;

namespace Tandem;

/// <summary>Links to the app's static files from any template.</summary>
public static class AssetExtensions
{
    extension(Html)
    {
        /// <inheritdoc cref="LivePage.AssetUrl"/>
        /// <exception cref="InvalidOperationException">No page is rendering.</exception>
        public static string AssetUrl(string path) => StaticAssetUrls.For(
            (Rendering.Current ?? throw new InvalidOperationException("Html.AssetUrl works only while a page renders. In MountAsync or a handler, call the view's own AssetUrl.")).Page,
            path);
    }
}
