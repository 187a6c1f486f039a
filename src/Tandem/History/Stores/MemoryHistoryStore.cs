using Tandem.Bounds;

namespace Tandem.History;

/// <summary>History in this process. A restart gives every topic a new epoch.</summary>
internal sealed class MemoryHistoryStore(Budgets budgets, FollowedTopics followed, TimeProvider time) : IHistoryStore, IDisposable
{
    private readonly TopicLogs logs = new(budgets, followed, time);

    public ValueTask<Position> AppendAsync(string topic, byte[] message, Retention retention, CancellationToken token) =>
        new(logs.Use(topic, retention, log => log.Append(new(log.UsedAt, message))));

    public ValueTask<HistorySlice> ReadAsync(string topic, HistoryRange range, Retention retention, CancellationToken token) =>
        new(logs.Use(topic, retention, log => log.Read(range)));

    public void Dispose() => logs.Dispose();
}
