namespace Tandem.Templates;

/// <summary>A part of a rendered tree that is more than text.</summary>
/// <param name="hasPlaceholders">Whether a <see cref="Placeholder"/> stands anywhere inside.</param>
internal abstract class Node(bool hasPlaceholders)
{
    public bool HasPlaceholders { get; } = hasPlaceholders;
}

internal sealed class TemplateNode(Template template, bool hasPlaceholders) : Node(hasPlaceholders)
{
    public Template Template { get; } = template;
}

internal sealed class RawNode(string markup) : Node(false)
{
    public string Markup { get; } = markup;

    /// <summary>Whether it may also fill an attribute, as the text that it stands for. So may an <c>IHtmlContent</c>, such as a translation.</summary>
    public bool IsAlsoText { get; init; }
}

/// <summary>Stands for a view or component, until its page puts an <see cref="OwnerNode"/> there.</summary>
internal abstract class Placeholder() : Node(true);

/// <summary>What one view or component rendered. Events from inside carry its <paramref name="id"/>.</summary>
/// <param name="owner">Tells instances apart, since an id can return with a new one.</param>
/// <param name="id">The owner's id on the wire.</param>
/// <param name="isView">Whether this is the page's view.</param>
/// <param name="content">Its markup.</param>
internal sealed class OwnerNode(object owner, int id, bool isView, Template content) : Node(false)
{
    public object Owner { get; } = owner;

    public int Id { get; } = id;

    public bool IsView { get; } = isView;

    public Template Content { get; } = content;
}

/// <summary>Markup that is already written: a live view inside the document around it, which is never patched.</summary>
internal sealed class EncodedNode(ReadOnlyMemory<byte> markup) : Node(false)
{
    public ReadOnlyMemory<byte> Markup { get; } = markup;
}
