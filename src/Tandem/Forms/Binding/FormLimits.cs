using Tandem.Connections;
using Tandem.Events;

namespace Tandem.Forms;

/// <summary>How much a client can make a form hold.</summary>
internal sealed record FormLimits(int Fields, int Depth, int Characters)
{
    public FormLimits(LiveLimits limits)
        : this(limits.MaxFormFields, limits.MaxJsonDepth, limits.MaxMessageBytes)
    {
    }

    public void CheckFields(int count) => Check(count <= Fields, Fields, "fields (Limits.MaxFormFields)");

    public void CheckDepth(int depth) => Check(depth <= Depth, Depth, "levels of nesting (Limits.MaxJsonDepth)");

    /// <summary>A form remembers what earlier events sent, so many small events must not add up without bound.</summary>
    public void CheckGrowth(FieldNode before, FieldNode after)
    {
        var (rows, characters) = Measure(after);
        if (rows > Fields || characters > Characters)
        {
            var allowed = Measure(before);
            Check(rows <= Math.Max(Fields, allowed.Rows), Fields, "rows (Limits.MaxFormFields)");
            Check(characters <= Math.Max(Characters, allowed.Characters), Characters, "characters (Limits.MaxMessageBytes)");
        }
    }

    // No member's name starts with a digit. An empty text takes room too.
    private static (int Rows, long Characters) Measure(FieldNode form)
    {
        var names = form.SelfAndDescendants().SelectMany(node => node.Children).Select(child => child.Key).ToList();
        var keys = names.FindAll(DictionaryBinder.IsEntry);
        return (names.Count(name => char.IsAsciiDigit(name[0])) + keys.Count, form.SelfAndDescendants().SelectMany(node => node.Texts).Concat(keys).Sum(text => text.Length + 1L));
    }

    private static void Check(bool within, int limit, string what)
    {
        if (!within)
        {
            throw new BindingException($"the form has more than {limit} {what}.", Failure.Limit);
        }
    }
}
