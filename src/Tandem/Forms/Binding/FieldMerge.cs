namespace Tandem.Forms;

/// <summary>Decides whether what an event says of one field is news.</summary>
internal static class FieldMerge
{
    /// <param name="binder">Converts the field's values.</param>
    /// <param name="held">The field so far.</param>
    /// <param name="posted">The field in the event. For one that is closed to clients, it is <paramref name="held"/>.</param>
    /// <param name="texts">Its values there, or null if the event says nothing about it.</param>
    /// <param name="reading">The event's circumstances.</param>
    public static FieldNode Of(ScalarBinder binder, FieldNode? held, FieldNode? posted, string[]? texts, Reading reading)
    {
        held ??= new();
        var zone = binder.ZoneOf(posted, reading);
        var merged = new FieldNode
        {
            Start = held.Start,
            SendsInvariant = held.SendsInvariant,
            IsTouched = held.IsTouched || posted?.Any(static node => node.IsTouched) == true,
        };
        if (texts is null || posted == held || IsOvertaken(held, posted, texts, reading))
        {
            merged.TakeText(held);
            merged.Former = held.Former;
        }
        else if (binder.IsUnchanged(held, texts, zone))
        {
            merged.TakeText(held);
        }
        else
        {
            (merged.Texts, merged.Zone, merged.IsInvariant) = (texts, zone, held.SendsInvariant || posted?.IsInvariant == true);
            merged.Start ??= held.Initial();
        }

        return merged;
    }

    /// <summary>Whether the change of another field left the browser before it saw the server set this one.</summary>
    private static bool IsOvertaken(FieldNode held, FieldNode? posted, string[] texts, Reading reading) =>
        held.Former is { } former && reading.IsChange && posted?.Any(static node => node.IsSource) != true && Said(former).SetEquals(Said(texts));

    // A box without a tick sends nothing.
    private static HashSet<string> Said(string[] texts) => [.. texts.Where(text => text is not ("" or "false"))];
}
