namespace Tandem.Sync;

/// <summary>How far a writer's changes have been applied.</summary>
/// <param name="Counter">The last that was.</param>
/// <param name="Skipped">The last that was passed over, having been refused. All after it were applied.</param>
internal readonly record struct WriterMark(long Counter, long Skipped);

/// <summary>The marks of an object's most recent writers. They are part of its state, and the same on every node.</summary>
internal sealed class Writers
{
    /// <summary>An id and its entry in the dictionary.</summary>
    public const int HeapBytesEach = 200;

    private const int Capacity = 4096;

    private readonly Dictionary<string, (WriterMark Mark, long Turn)> marks = [];
    private long turn;

    public int Count => marks.Count;

    /// <summary>Whether it may have forgotten writers.</summary>
    public bool IsFull => marks.Count == Capacity;

    public WriterMark this[string writer]
    {
        get => marks.GetValueOrDefault(writer).Mark;
        set
        {
            marks[writer] = (value, ++turn);
            if (marks.Count > Capacity)
            {
                marks.Remove(marks.MinBy(entry => entry.Value.Turn).Key);
            }
        }
    }

    public (string Writer, WriterMark Mark)[] OldestFirst() => [.. marks.OrderBy(entry => entry.Value.Turn).Select(entry => (entry.Key, entry.Value.Mark))];

    public Writers Copy()
    {
        var copy = new Writers();
        Array.ForEach(OldestFirst(), entry => copy[entry.Writer] = entry.Mark);
        return copy;
    }

    public bool Covers(Change change) => change.Counter <= this[change.Writer].Counter;

    public void Record(string writer, long counter)
    {
        var mark = this[writer];
        this[writer] = new(counter, counter == mark.Counter + 1 ? mark.Skipped : counter - 1);
    }
}
