namespace Tandem.History;

/// <summary>Runs blocking work for each topic one turn at a time, and for a few topics at once. A turn gets all that was queued since the last.</summary>
/// <param name="turn">Must not throw.</param>
internal sealed class TopicTurns<T>(Action<string, List<T>> turn)
{
    private readonly TaskScheduler scheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, maxConcurrencyLevel: 4).ConcurrentScheduler;
    private readonly Dictionary<string, List<T>> waiting = [];
    private readonly HashSet<string> scheduled = [];
    private bool isStarted;

    /// <summary>No turn runs before this.</summary>
    public void Start()
    {
        lock (waiting)
        {
            isStarted = true;
            waiting.Keys.ToList().ForEach(Schedule);
        }
    }

    /// <summary>Asks for a turn, with items or without.</summary>
    public void Ask(string topic, params ReadOnlySpan<T> items)
    {
        lock (waiting)
        {
            waiting.TryAdd(topic, []);
            waiting[topic].AddRange(items);
            Schedule(topic);
        }
    }

    private void Schedule(string topic)
    {
        if (isStarted && waiting.ContainsKey(topic) && scheduled.Add(topic))
        {
            _ = Task.Factory.StartNew(() => Run(topic), CancellationToken.None, TaskCreationOptions.HideScheduler, scheduler);
        }
    }

    private void Run(string topic)
    {
        List<T>? items;
        lock (waiting)
        {
            waiting.Remove(topic, out items);
        }

        turn(topic, items!);
        lock (waiting)
        {
            scheduled.Remove(topic);
            Schedule(topic);
        }
    }
}
