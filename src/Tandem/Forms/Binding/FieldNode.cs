using System.Globalization;
using Tandem.Events;

namespace Tandem.Forms;

/// <summary>A field as it was typed, or a group of fields. A form is a tree of these, split at the dots and brackets of its names.</summary>
internal sealed class FieldNode
{
    /// <summary>The child under which a time's field sends the zone that it showed the time in.</summary>
    public const string ZoneName = "$zone";

    private const int LongestRowKey = 9;

    private Dictionary<string, FieldNode>? children;

    /// <summary>Each value that was sent under this name.</summary>
    public string[] Texts { get; set; } = [];

    /// <summary>The value that the text was written from, until the user changes it. Text can be less exact, as for a UTC time.</summary>
    public object? Original { get; set; }

    /// <summary>Whether a program wrote the text, so that a point in a number starts a fraction.</summary>
    public bool IsInvariant { get; set; }

    /// <summary>Whether its control sends invariant text whatever the user sees, as a select or a slider does.</summary>
    public bool SendsInvariant { get; set; }

    /// <summary>Where a time was typed.</summary>
    public TimeZoneInfo? Zone { get; set; }

    /// <summary>The text as it was last rendered in the user's culture or zone.</summary>
    public string? Shown { get; set; }

    /// <summary>What the page showed before the server set the field. Changes that were on their way still carry it.</summary>
    public string[]? Former { get; set; }

    /// <summary>What stood here when the form started, once that has changed.</summary>
    public FieldNode? Start { get; set; }

    public string[] Errors { get; set; } = [];

    /// <summary>Those of the errors that the app added, which no rule would find again.</summary>
    public string[] AddedErrors { get; set; } = [];

    public bool IsTouched { get; set; }

    /// <summary>In an event, whether this is the field whose change raised it.</summary>
    public bool IsSource { get; set; }

    /// <summary>Set once the form renders or edits this list's rows. A lower key that has no row was removed. A dictionary has it once it has lost an entry.</summary>
    public int? NextKey { get; set; }

    public IEnumerable<KeyValuePair<string, FieldNode>> Children => children ?? Enumerable.Empty<KeyValuePair<string, FieldNode>>();

    /// <summary>Whether nothing was sent for it, not even empty text.</summary>
    public bool IsAbsent => !Any(static node => node.Texts.Length > 0);

    public bool IsBlank => !Any(static node => !node.Texts.All(TypedText.IsInvisible));

    /// <summary>The children of a list, in order. Keys may have gaps, so a large one costs nothing.</summary>
    /// <exception cref="BindingException">A child's name is no index.</exception>
    public IEnumerable<(int Key, FieldNode Node)> Rows => Children.Select(child => (Key: KeyOf(child.Key), child.Value)).OrderBy(row => row.Key);

    public bool Any(Func<FieldNode, bool> test) => test(this) || children?.Values.Any(child => child.Any(test)) == true;

    public IEnumerable<FieldNode> SelfAndDescendants() => Children.SelectMany(child => child.Value.SelfAndDescendants()).Prepend(this);

    public FieldNode? Find(string name) => children?.GetValueOrDefault(name);

    /// <summary>The child of that name, which is added if need be.</summary>
    public FieldNode Child(string name) => Find(name) ?? Put(name, new());

    public FieldNode Put(string name, FieldNode child) => (children ??= [])[name] = child;

    public void Remove(string name) => children?.Remove(name);

    public FieldNode? FindRow(int key) => Find(NameOf(key));

    public FieldNode PutRow(int key, FieldNode row) => Put(NameOf(key), row);

    public void RemoveRow(int key) => Remove(NameOf(key));

    public void AddError(string message) => Errors = Errors.Contains(message) ? Errors : [.. Errors, message];

    public void ClearErrors() => (Errors, AddedErrors) = ([], []);

    /// <summary>This group of an event, with children that are found however their names are spelt. Further down, a name may be a dictionary's key.</summary>
    public FieldNode Loosely() => Union([this], FieldNames.Comparer);

    /// <summary>A new tree of the text that stood here when the form started.</summary>
    public FieldNode Initial()
    {
        var source = Start ?? this;
        var initial = new FieldNode();
        initial.TakeText(source);
        foreach (var (name, child) in source.Children)
        {
            initial.Put(name, child.Initial());
        }

        return initial;
    }

    public void TakeText(FieldNode other) => (Texts, Original, IsInvariant, Zone, Shown) = (other.Texts, other.Original, other.IsInvariant, other.Zone, other.Shown);

    /// <summary>Whether this is the text that the page was given.</summary>
    public bool Shows(string[] texts) => Shown is null ? Texts.SequenceEqual(texts) : texts is [var only] && only == Shown;

    private static FieldNode Union(List<FieldNode> nodes, IEqualityComparer<string>? names = null) => nodes is [var only] && names is null ? only : new()
    {
        Texts = [.. nodes.SelectMany(node => node.Texts)],
        IsTouched = nodes.Exists(node => node.IsTouched),
        IsSource = nodes.Exists(node => node.IsSource),
        children = nodes.SelectMany(node => node.Children).GroupBy(child => child.Key, child => child.Value, names).ToDictionary(same => same.Key, same => Union([.. same]), names),
    };

    private static string NameOf(int key) => key.ToString(CultureInfo.InvariantCulture);

    private static int KeyOf(string name) => name.Length <= LongestRowKey && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var key)
        ? key
        : throw new BindingException($"the index of a list's item must be a number of up to {LongestRowKey} digits, as in lines[0].");
}
