using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace Tandem.Testing.Dom;

/// <summary>Exchanges a view's elements in the head, as the client's <c>head/head.ts</c> does.</summary>
internal static class ViewHead
{
    private const string Shelf = "live-replaced";

    public static void Update(IHtmlDocument document, string markup)
    {
        var head = document.Head!;
        head.QuerySelectorAll("[live-head]").ToList().ForEach(static element => element.Remove());
        foreach (var shelf in head.Children.OfType<IHtmlTemplateElement>().Where(static template => template.HasAttribute(Shelf)).ToList())
        {
            shelf.Replace([.. shelf.Content.ChildNodes]);
        }

        var own = head.Children.ToList();
        head.Insert(AdjacentPosition.BeforeEnd, markup);
        var subjects = head.Children.Skip(own.Count).Select(SubjectOf).OfType<string>().ToHashSet();
        foreach (var element in own.Where(element => subjects.Contains(SubjectOf(element) ?? "")))
        {
            var shelf = (IHtmlTemplateElement)document.CreateElement("template");
            shelf.SetAttribute(Shelf, "");
            element.Replace(shelf);
            shelf.Content.AppendChild(element);
        }
    }

    private static string? SubjectOf(IElement element) =>
        element.Matches("meta[name], meta[property], link[rel=canonical i], link[rel=icon i]")
            ? (element.GetAttribute("name") ?? element.GetAttribute("property") ?? element.GetAttribute("rel"))!.ToUpperInvariant()
            : null;
}
