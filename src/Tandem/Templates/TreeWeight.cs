namespace Tandem.Templates;

/// <summary>Roughly the memory that a rendered tree holds. What many pages share counts for none of them.</summary>
internal static class TreeWeight
{
    private const int Header = 24;
    private const int Slot = 16;

    /// <summary>A component's instance, with what mounts and renders it.</summary>
    private const int Owner = 512;

    public static long Of(Node? node)
    {
        switch (node)
        {
            case TemplateNode template:
                return Header + Slot + Of(template.Template);
            case OwnerNode owner:
                return Owner + Of(owner.Content);
            case RawNode raw:
                return Header + Of(raw.Markup);
            case ListNode list:
                long bytes = Header;
                foreach (ref readonly var row in list.Rows)
                {
                    bytes += Header + Of(row);
                }

                return bytes;
            default:
                return 0;
        }
    }

    private static long Of(in Template template)
    {
        var values = template.Values ?? [];
        long bytes = Header + (Slot * values.Length);
        foreach (ref readonly var value in values.AsSpan())
        {
            bytes += value.String is { } text ? Of(text) : Of(value.Node);
        }

        return bytes;
    }

    private static long Of(string text) => Header + (2L * text.Length);
}
