using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Tandem.Views;

namespace Tandem;

/// <summary>
/// A part of a page with its own state and events. Its parameters are ordinary properties; child content is one of type
/// <see cref="Html"/>. An event that it has no handler for goes on to its parent.
/// </summary>
public abstract class LiveComponent : LiveBase;

/// <summary>Places components in markup, hands values down to them, and contains their failures.</summary>
public static class LiveComponentExtensions
{
    extension(Html)
    {
        /// <summary>A component, which keeps its instance for as long as its parent renders one of this type with this key.</summary>
        /// <param name="key">Tells it from its siblings of the same type. It is compared as text.</param>
        /// <param name="parameters">Sets its properties, before it mounts and whenever the parent renders.</param>
        public static Html Component<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] T>(object key, Action<T>? parameters = null)
            where T : LiveComponent
        {
            ArgumentNullException.ThrowIfNull(key);
            var text = Convert.ToString(key, CultureInfo.InvariantCulture) ?? "";
            return new(new ComponentCall(LiveType.Of<T>(), text, parameters is null ? null : instance => parameters((T)instance)));
        }

        /// <summary>Hands a value down to all components in the content, at any depth. They read it with <c>Provided</c>, by the same type.</summary>
        public static Html Provide<T>(T value, Html content) => new(new Provision(typeof(T), value, content));

        /// <summary>
        /// Shows the fallback in place of the content for as long as a component in it fails to mount or render. In the fallback,
        /// <c>live-click="$retry"</c> tries again.
        /// </summary>
        /// <param name="content">Markup with components. Pass a function to also catch what making that markup throws.</param>
        /// <param name="fallback">Markup, or a function of the exception, which has been logged. The user sees only what this renders.</param>
        public static Html ErrorBoundary(Html content, Html fallback) => Html.ErrorBoundary(content, _ => fallback);

        /// <inheritdoc cref="ErrorBoundary(Html, Html)"/>
        public static Html ErrorBoundary(Html content, Func<Exception, Html> fallback)
        {
            ArgumentNullException.ThrowIfNull(fallback);
            return new(new Boundary(content, fallback));
        }

        /// <inheritdoc cref="ErrorBoundary(Html, Html)"/>
        public static Html ErrorBoundary(Func<Html> content, Html fallback) => Html.ErrorBoundary(content, _ => fallback);

        /// <inheritdoc cref="ErrorBoundary(Html, Html)"/>
        public static Html ErrorBoundary(Func<Html> content, Func<Exception, Html> fallback)
        {
            ArgumentNullException.ThrowIfNull(content);
            ArgumentNullException.ThrowIfNull(fallback);
            try
            {
                return new(new Boundary(content(), fallback));
            }
            catch (Exception exception) when (Rendering.Current is { } owner && PageFaults.CanContain(owner.Page, exception))
            {
                return new(new Boundary(default, fallback) { Thrown = exception });
            }
        }
    }
}
