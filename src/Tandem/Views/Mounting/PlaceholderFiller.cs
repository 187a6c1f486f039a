using Tandem.Templates;

namespace Tandem.Views;

/// <summary>Finds a tree's placeholders, and copies the tree with a part's node in place of each. Both walks go in the same order.</summary>
internal struct PlaceholderFiller(List<IPart> parts)
{
    private int next;

    public static void Collect(Node? node, List<Placeholder> found)
    {
        switch (node)
        {
            case Placeholder placeholder:
                found.Add(placeholder);
                break;
            case TemplateNode { HasPlaceholders: true } template:
                Collect(template.Template, found);
                break;
            case ListNode { HasPlaceholders: true } list:
                foreach (var row in list.Rows)
                {
                    Collect(row, found);
                }

                break;
            case SharedNode shared:
                Collect(shared.Content.Node, found);
                break;
        }
    }

    public Node? Fill(Node node)
    {
        switch (node)
        {
            case TemplateNode template:
                return new TemplateNode(Fill(template.Template), hasPlaceholders: false);
            case ListNode list:
                var rows = new Template[list.Rows.Length];
                for (var index = 0; index < rows.Length; index++)
                {
                    rows[index] = Fill(list.Rows[index]);
                }

                return list.WithRows(rows);
            case SharedNode shared:
                return Fill(shared.Content.Node!);
            default:
                return parts[next++].Node;
        }
    }

    private static void Collect(in Template template, List<Placeholder> found)
    {
        foreach (var value in template.Values)
        {
            Collect(value.Node, found);
        }
    }

    private Template Fill(in Template template)
    {
        Value[]? filled = null;
        for (var index = 0; index < template.Values.Length; index++)
        {
            if (template.Values[index].Node is { HasPlaceholders: true } node)
            {
                filled ??= [.. template.Values];
                filled[index] = new(Fill(node));
            }
        }

        return new(template.Shape, filled ?? template.Values);
    }
}
