using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Html;

namespace Tandem.Templates;

/// <summary>
/// What fills a hole: nothing, a string, an unboxed <see cref="Scalar"/>, or a <see cref="Templates.Node"/>.
/// It never refers to anything that the app could still change.
/// </summary>
internal readonly struct Value
{
    private readonly object? content;
    private readonly long bits;

    public Value(string? text) => content = text;

    public Value(Node? node) => content = node;

    private Value(object content, long bits)
    {
        this.content = content;
        this.bits = bits;
    }

    public Node? Node => content as Node;

    public string? String => content as string;

    /// <summary>Whether it can stand where only text can.</summary>
    public bool HasText => content is not Templates.Node or RawNode { IsAlsoText: true };

    public bool IsNull => content is null;

    public bool? Boolean => content == Scalar.Boolean ? bits != 0 : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value From<T>(T value, string? format)
    {
        if (value is null)
        {
            return default;
        }

        if (value is bool flag)
        {
            return new(Scalar.Boolean, flag ? 1 : 0);
        }

        if (value is decimal number && Scalar.TryPack(number, out var packed))
        {
            return new(Scalar.Decimal, packed);
        }

        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>() && Unsafe.SizeOf<T>() <= sizeof(long) && value is ISpanFormattable)
        {
            return new(Scalar<T>.Instance, Scalar<T>.Pack(value));
        }

        return FromObject(value, format);
    }

    /// <summary>Whether both surely render alike. Nodes are compared by reference only.</summary>
    public bool SameAs(in Value other) => bits == other.bits && (content == other.content || SameText(content, other.content));

    /// <summary>The text of a value that <see cref="HasText"/>. It may lie in <paramref name="scratch"/>.</summary>
    public ReadOnlySpan<char> Text(Hole hole, Span<char> scratch) => content switch
    {
        string text => text,
        Scalar scalar => scalar.Format(bits, hole, scratch),
        CulturedText text => hole.IsInvariant ? text.Invariant : text.Local,
        RawNode { IsAlsoText: true } raw => WebUtility.HtmlDecode(raw.Markup),
        _ => [],
    };

    private static bool SameText(object? a, object? b) => a switch
    {
        string text => text == b as string,
        RawNode { IsAlsoText: true } raw => b is RawNode { IsAlsoText: true } other && raw.Markup == other.Markup,
        _ => a is CulturedText && a.Equals(b),
    };

    private static Value FromObject(object value, string? format) => value switch
    {
        string text => new(text),
        Html html => html.ToValue(),
        LiveStream stream => new(stream.Current),
        IEnumerable<Html> fragments => Html.Each(fragments.Index(), static item => item.Index, static item => item.Item).ToValue(),
        IHtmlContent content => FromContent([content]),
        IEnumerable<IHtmlContent?> contents => FromContent(contents),
        Guid id => new(id.ToString(format)),

        // Which of the two a hole wants is known only once its template is complete, and by then the object may have changed.
        IFormattable other => new(
            new CulturedText(
                other.ToString(format, CultureInfo.CurrentCulture),
                other.ToString(format ?? Scalar.InvariantFormat(other), CultureInfo.InvariantCulture)),
            0),
        _ => new(value.ToString()),
    };

    private static Value FromContent(IEnumerable<IHtmlContent?> contents)
    {
        using var markup = new StringWriter(CultureInfo.CurrentCulture);
        foreach (var content in contents)
        {
            content?.WriteTo(markup, HtmlEncoder.Default);
        }

        return new(new RawNode(markup.ToString()) { IsAlsoText = true });
    }

    private sealed record CulturedText(string Local, string Invariant);
}
