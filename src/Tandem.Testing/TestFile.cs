using System.Text;

namespace Tandem.Testing;

/// <summary>A file that a page has downloaded.</summary>
public sealed class TestFile
{
    internal TestFile(string name, string contentType, byte[] content) => (Name, ContentType, Content) = (name, contentType, content);

    /// <summary>The name that it would be saved under.</summary>
    public string Name { get; }

    /// <summary>Its media type.</summary>
    public string ContentType { get; }

    /// <summary>Its bytes.</summary>
    public byte[] Content { get; }

    /// <summary>Its bytes, read as UTF-8.</summary>
    public string Text => Encoding.UTF8.GetString(Content);
}
