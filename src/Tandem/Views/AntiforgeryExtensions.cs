using Tandem.Views;

namespace Tandem;

/// <summary>Lets a plain form post to an endpoint that requires an antiforgery token.</summary>
public static class AntiforgeryExtensions
{
    extension(Html)
    {
        /// <summary>
        /// The hidden field with ASP.NET Core's antiforgery token, for a form in a view, component, layout or document that posts to
        /// an ordinary endpoint, such as Identity's sign-out. A form with <c>live-submit</c> needs none.
        /// </summary>
        /// <exception cref="InvalidOperationException">No page is rendering, or the app has not called <c>AddAntiforgery</c>.</exception>
        public static Html AntiForgeryToken() =>
            (Rendering.Current ?? throw new InvalidOperationException("Html.AntiForgeryToken() works only while a view, component, layout or document renders.")).Page.AntiforgeryField;
    }
}
