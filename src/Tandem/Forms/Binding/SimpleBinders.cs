using System.Globalization;
using Tandem.Languages;

namespace Tandem.Forms;

internal sealed class TextBinder : ScalarBinder
{
    internal override string Expected => "text";

    // A browser's own submit sends a line break as CR LF, and a script's as LF. Lengths must come out the same.
    public override object Parse(string text, Reading reading) => reading.Mode == ReadMode.Exact ? text : text.Replace("\r\n", "\n", StringComparison.Ordinal);

    public override object? ReadOne(string text, FieldNode node, string label, Reading reading) =>
        text.Length == 0 && reading.Mode != ReadMode.Exact ? null : Parse(text, reading);
}

internal sealed class BooleanBinder : ScalarBinder
{
    public override string InputType => "checkbox";

    public override object Zero => false;

    internal override string Expected => "true or false";

    internal override bool AbsentMeansNone => true;

    public override IEnumerable<(string Value, string Label)> Options(Translator texts) => [("true", texts["Yes"]), ("false", texts["No"])];

    public override object? Parse(string text, Reading reading) => text.ToLowerInvariant() switch
    {
        "true" or "on" or "1" or "yes" => true,
        "false" or "off" or "0" or "no" => false,
        _ => null,
    };

    public override string Format(object value) => value is bool flag ? (flag ? "true" : "false") : base.Format(value);

    // A ticked box wins over the hidden "false" beside it, in either order.
    protected override object Combine(IReadOnlyList<object> values) => values.Contains(true);
}

internal sealed class UrlBinder : ScalarBinder
{
    internal override string Expected => "a full address, such as https://example.com";

    // On Unix, "/path" parses as an absolute file URL.
    public override object? Parse(string text, Reading reading) => Uri.TryCreate(text, UriKind.Absolute, out var url) && !url.IsFile ? url : null;

    public override string Format(object value) => (value as Uri)?.OriginalString ?? base.Format(value);
}

internal sealed class ParsableBinder<T> : ScalarBinder
    where T : IParsable<T>
{
    public override object? Zero => default(T);

    internal override string Expected => typeof(T) == typeof(char) ? "one character" : $"a valid {typeof(T).Name}";

    public override object? Parse(string text, Reading reading) => T.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : null;

    protected override string Complaint(string text, string label, Reading reading) =>
        typeof(T) == typeof(char) ? base.Complaint(text, label, reading) : reading.Texts["{0} must be a valid {1}.", label, typeof(T).Name];
}
