namespace Tandem.Sessions;

/// <summary>Tells a store that is short of room which sessions have an open tab, and which no browser has ever come back with.</summary>
/// <param name="connected">Lists the sessions that have a connection on this node.</param>
internal sealed class SessionUsage(Func<IEnumerable<string>> connected)
{
    /// <summary>A store asks while the request that was given the id still runs, so only the latest are needed.</summary>
    private const int MostNewcomers = 4096;

    private readonly HashSet<string> newcomers = [];
    private readonly Queue<string> oldestFirst = [];

    public IEnumerable<string> Connected => connected();

    /// <summary>An id was made up for a client, which may never keep its cookie.</summary>
    public void Issued(string id)
    {
        lock (newcomers)
        {
            newcomers.Add(id);
            oldestFirst.Enqueue(id);
            if (oldestFirst.Count > MostNewcomers)
            {
                newcomers.Remove(oldestFirst.Dequeue());
            }
        }
    }

    public void Returned(string id)
    {
        lock (newcomers)
        {
            newcomers.Remove(id);
        }
    }

    public bool IsNew(string id)
    {
        lock (newcomers)
        {
            return newcomers.Contains(id);
        }
    }
}
