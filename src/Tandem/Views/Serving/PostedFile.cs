namespace Tandem.Views;

/// <summary>A file in the body of a post. Its name and type are the browser's claims, and its content can be read once.</summary>
internal sealed record PostedFile(string Field, string Name, string? ContentType, Stream Content);
