using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;

namespace Tandem.Views;

/// <summary>What a part of a multipart form is called.</summary>
/// <param name="Field">The input's name.</param>
/// <param name="File">Null for a part that is text, and empty for a file input with no file in it.</param>
internal sealed partial record PartName(string Field, string? File)
{
    /// <summary>Returns null for a part that is no field of a form.</summary>
    public static PartName? Of(MultipartSection section) => AsBrowsersWrite(section.ContentDisposition)
        ?? (section.AsFileSection() is { } file ? new(file.Name, file.FileName)
            : section.AsFormDataSection() is { } text ? new(text.Name, section.GetContentDispositionHeader()!.Parameters.Count == 1 ? null : "")
            : null);

    /// <summary>
    /// Browsers follow HTML's rules here, and not MIME's, by which ASP.NET Core reads: a backslash is a character like any
    /// other, and so is all of <c>=?utf-8?B?…?=</c>. Returns null for a header of another form.
    /// </summary>
    public static PartName? AsBrowsersWrite(string? contentDisposition) => Header().Match(contentDisposition ?? "") is { Success: true, Groups: [_, var field, var file] }
        ? new(Unescape(field.Value), file.Success ? Unescape(file.Value) : null)
        : null;

    /// <summary>Browsers escape these three characters and no other, not even the percent sign.</summary>
    public static string Unescape(string name) =>
        name.Replace("%22", "\"", StringComparison.Ordinal).Replace("%0D", "\r", StringComparison.Ordinal).Replace("%0A", "\n", StringComparison.Ordinal);

    [GeneratedRegex("""^form-data; name="([^"]*)"(?:; filename="([^"]*)")?$""")]
    private static partial Regex Header();
}
