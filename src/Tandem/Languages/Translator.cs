using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.AspNetCore.Mvc.DataAnnotations;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Localization;

namespace Tandem.Languages;

/// <summary>
/// Puts the texts that Tandem shows to users into the current UI culture's language. They come from the app's resource
/// named <c>Tandem</c>, in which the English text is the key.
/// </summary>
internal sealed partial class Translator
{
    private const string Resource = "Tandem";

    private readonly IStringLocalizer? localizer;
    private readonly ILogger? logger;
    private readonly Func<Type, IStringLocalizer>? findForModel;
    private readonly ConcurrentDictionary<Type, IStringLocalizer> forModels = new();

    public Translator(IHostEnvironment environment, IOptions<MvcDataAnnotationsLocalizationOptions> annotations, ILogger<Translator> logger, IStringLocalizerFactory? localizers = null)
    {
        this.logger = logger;
        if (localizers is not null && annotations.Value.DataAnnotationLocalizerProvider is { } provider)
        {
            findForModel = model => provider(model, localizers);
        }

        try
        {
            localizer = localizers?.Create(Resource, environment.ApplicationName);
        }
        catch (IOException exception)
        {
            LogNoResources(logger, exception, environment.ApplicationName);
        }
    }

    private Translator()
    {
    }

    /// <summary>For where no app is at hand.</summary>
    public static Translator English { get; } = new();

    /// <summary>Whether the app has localization at all.</summary>
    public bool IsTranslating => localizer is not null || findForModel is not null;

    /// <summary>A whole sentence or label, with <c>{0}</c> for each value, since languages order them differently.</summary>
    public string this[string english, params ReadOnlySpan<object?> values] => Format(english, Find(english) ?? english, values);

    /// <summary>The app's translation of a text, if it has one.</summary>
    /// <param name="english">The key.</param>
    /// <param name="model">The type that the text is about. With <c>AddDataAnnotationsLocalization</c>, its resource comes first.</param>
    public string? Find(string english, Type? model = null) =>
        (model is null || findForModel is null ? null : FindIn(forModels.GetOrAdd(model, findForModel), english)) ?? FindIn(localizer, english);

    /// <summary>Fills in a translation. A faulty one must not cost the user the message.</summary>
    public string Format(string english, string translation, params ReadOnlySpan<object?> values)
    {
        try
        {
            return values.IsEmpty ? translation : string.Format(CultureInfo.CurrentCulture, translation, values);
        }
        catch (FormatException exception) when (translation != english && logger is not null)
        {
            LogFaulty(logger, exception, english, CultureInfo.CurrentUICulture.Name);
            return string.Format(CultureInfo.CurrentCulture, english, values);
        }
    }

    private static string? FindIn(IStringLocalizer? resource, string english) => resource?[english] is { ResourceNotFound: false, Value: [_, ..] found } ? found : null;

    [LoggerMessage(LogLevel.Warning, "Tandem's texts stay in English: their translations are looked for in the assembly {Application}, which can't be loaded. Leave ApplicationName at its default.")]
    private static partial void LogNoResources(ILogger logger, Exception exception, string application);

    [LoggerMessage(LogLevel.Warning, "The translation of '{Text}' for {Culture} has a placeholder that the text lacks, so the text is shown as it is.")]
    private static partial void LogFaulty(ILogger logger, Exception exception, string text, string culture);
}
