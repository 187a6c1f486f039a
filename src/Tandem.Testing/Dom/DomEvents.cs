using System.Text.Json;
using System.Text.RegularExpressions;
using AngleSharp.Dom;

namespace Tandem.Testing.Dom;

/// <summary>What Tandem's client sends for a DOM event.</summary>
internal static partial class DomEvents
{
    public static Task RaiseAsync(TestBrowser browser, Tab tab, IElement target, string type, object? detail)
    {
        string[] attributes = type is "keydown" or "keyup" ? [$"live-on-{type}", $"live-{type}", $"live-window-{type}"] : [$"live-on-{type}"];
        var (element, name) = target.GetInclusiveAncestors().OfType<IElement>()
            .SelectMany(around => attributes.Select(attribute => (Element: around, Name: around.GetAttribute(attribute))))
            .FirstOrDefault(binding => !string.IsNullOrEmpty(binding.Name));
        if (name is null)
        {
            throw new InvalidOperationException($"Neither this nor an element around it has {attributes[0]}: {target.OuterHtml}");
        }

        detail ??= PointerEvents().IsMatch(type) ? new PointerInfo() : null;
        var payload = Payloads.Of(element, detail is PointerInfo ? element : target);
        if (detail is KeyPress or PointerInfo)
        {
            return tab.SendAsync(element, name, payload, new() { ["key"] = JsonSerializer.SerializeToNode(detail, JsonSerializerOptions.Web) });
        }

        var members = type == "close" && target.LocalName == "dialog" ? new JsonObject { ["value"] = browser.ToJson(detail ?? "") }
            : detail is null ? []
            : browser.ToJson(detail) as JsonObject ?? new() { ["detail"] = browser.ToJson(detail) };
        foreach (var (key, value) in members)
        {
            payload.TryAdd(key, value?.DeepClone());
        }

        return tab.SendAsync(element, name, payload);
    }

    [GeneratedRegex("^((dbl|aux)?click|contextmenu|wheel|drop|(mouse|pointer|drag)[a-z]*)$")]
    private static partial Regex PointerEvents();
}
