using System.Text.Json;
using Tandem.CompilerServices;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>A form's state as JSON: <c>[version, node, checked, submitted]</c>. A node's own keys start with <c>$</c>; the others are its children.</summary>
/// <remarks>A reader skips the keys that it doesn't know, so nodes of different releases can read each other's.</remarks>
internal static class FormSnapshot
{
    private const int Version = 1;

    public static void Write(FormState form, Utf8JsonWriter writer)
    {
        writer.WriteStartArray();
        writer.WriteNumberValue(Version);

        // Without its password, the form is no longer the one that was checked.
        var whole = WriteNode(form.Root, form.Binder, writer);
        writer.WriteBooleanValue(form.IsChecked && !form.IsWaiting && whole);
        writer.WriteBooleanValue(form.IsSubmitted);
        writer.WriteEndArray();
    }

    public static void Restore(FormState form, JsonElement snapshot)
    {
        if (snapshot[0].GetInt32() != Version)
        {
            throw new JsonException("The form was kept in another format.");
        }

        form.Restore(ReadNode(snapshot[1], form.Binder), snapshot[2].GetBoolean(), snapshot[3].GetBoolean());
    }

    /// <summary>Says whether nothing had to be left out.</summary>
    private static bool WriteNode(FieldNode node, FieldBinder binder, Utf8JsonWriter writer, bool secret = false)
    {
        var whole = !secret || node.IsBlank;
        writer.WriteStartObject();
        WriteStrings("$text", secret ? [] : node.Texts, writer);
        WriteStrings("$errors", node.Errors, writer);
        WriteStrings("$added", node.AddedErrors, writer);
        if (node.IsInvariant && (binder as ScalarBinder ?? (binder as ListBinder)?.Item)?.Keypad is not null && node.Texts.Any(text => text.Contains('.', StringComparison.Ordinal)))
        {
            writer.WriteBoolean("$invariant", true);
        }

        if (node.Zone is { } zone)
        {
            writer.WriteString("$zone", zone.Id);
        }

        if (node.Start is { } start && !secret)
        {
            writer.WritePropertyName("$start");
            WriteNode(start, binder, writer);
        }

        if (node.IsTouched)
        {
            writer.WriteBoolean("$touched", true);
        }

        if (node.NextKey is { } next)
        {
            writer.WriteNumber("$next", next);
        }

        foreach (var (name, child) in node.Children)
        {
            var member = (binder as ModelBinder)?.Find(name);
            if (binder.BinderOf(name) is { } inner && (binder is RowsBinder or DictionaryBinder || child.Any(HoldsSomething)))
            {
                writer.WritePropertyName(name);
                whole &= WriteNode(child, inner, writer, member?.IsSecret == true);
            }
        }

        writer.WriteEndObject();
        return whole;
    }

    private static bool HoldsSomething(FieldNode node) => node.Texts.Length > 0 || node.Errors.Length > 0 || node.IsTouched || node.NextKey is not null || node.Start is not null;

    private static FieldNode ReadNode(JsonElement json, FieldBinder binder)
    {
        var node = new FieldNode();
        foreach (var property in json.EnumerateObject())
        {
            switch (property.Name)
            {
                case "$text":
                    node.Texts = ReadStrings(property.Value);
                    break;
                case "$errors":
                    node.Errors = ReadStrings(property.Value);
                    break;
                case "$added":
                    node.AddedErrors = ReadStrings(property.Value);
                    break;
                case "$invariant":
                    node.IsInvariant = true;
                    break;
                case "$zone":
                    node.Zone = BrowserZone.Find(property.Value.GetString());
                    break;
                case "$start":
                    node.Start = ReadNode(property.Value, binder);
                    break;
                case "$touched":
                    node.IsTouched = true;
                    break;
                case "$next":
                    node.NextKey = property.Value.GetInt32();
                    break;
                case var name when binder.BinderOf(name) is { } child:
                    node.Put((binder as ModelBinder)?.Find(name)!.Name ?? name, ReadNode(property.Value, child));
                    break;
            }
        }

        return node;
    }

    private static string[] ReadStrings(JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetString()!)];

    private static void WriteStrings(string name, string[] strings, Utf8JsonWriter writer)
    {
        if (strings.Length > 0)
        {
            writer.WriteStartArray(name);
            Array.ForEach(strings, writer.WriteStringValue);
            writer.WriteEndArray();
        }
    }
}
