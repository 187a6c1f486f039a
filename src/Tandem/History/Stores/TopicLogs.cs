using Tandem.Bounds;
using Tandem.Storage;

namespace Tandem.History;

/// <summary>The histories that this process holds, within its budget. Safe from any thread.</summary>
internal sealed class TopicLogs : IDisposable
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, TopicLog> logs = [];
    private readonly Budget budget;
    private readonly FollowedTopics followed;
    private readonly TimeProvider time;
    private readonly Action<string>? shrunk;
    private readonly ITimer sweeper;

    /// <param name="budgets">Gives the room.</param>
    /// <param name="followed">Tells which topics are in use.</param>
    /// <param name="time">The app's clock.</param>
    /// <param name="shrunk">Hears, under the lock, of each topic that has lost messages or was forgotten.</param>
    public TopicLogs(Budgets budgets, FollowedTopics followed, TimeProvider time, Action<string>? shrunk = null)
    {
        (budget, this.followed, this.time, this.shrunk) = (budgets.Of(Holder.History), followed, time, shrunk);
        using (ExecutionContext.SuppressFlow())
        {
            sweeper = time.CreateTimer(_ => Sweep(), null, SweepInterval, SweepInterval);
        }
    }

    /// <summary>Works on a topic's log under the lock, starting one if need be. The work sees no message that has expired.</summary>
    /// <param name="topic">Its name.</param>
    /// <param name="retention">Holds from now on.</param>
    /// <param name="use">May append.</param>
    /// <param name="start">Where a new log starts. By default, in an epoch of its own.</param>
    public T Use<T>(string topic, Retention retention, Func<TopicLog, T> use, Position? start = null)
    {
        lock (logs)
        {
            if (!logs.TryGetValue(topic, out var log))
            {
                logs[topic] = log = new(topic, start ?? TopicLog.NewEpoch()) { Retention = retention };
                budget.Take(log.Bytes);
            }

            (log.Retention, log.UsedAt) = (retention, time.GetUtcNow());
            Trim(log, log.UsedAt);
            var before = log.Bytes;
            var result = use(log);
            budget.Take(log.Bytes - before);
            Trim(log, log.UsedAt);
            if (budget.IsExceeded)
            {
                Evict(current: log);
            }

            return result;
        }
    }

    /// <summary>Looks at a topic's log under the lock, or at null, without counting that as use.</summary>
    public T Peek<T>(string topic, Func<TopicLog?, T> look)
    {
        lock (logs)
        {
            return look(logs.GetValueOrDefault(topic));
        }
    }

    public void Dispose() => sweeper.Dispose();

    private void Trim(TopicLog log, DateTimeOffset now)
    {
        var before = log.Bytes;
        log.Expire(now);
        while (log.Count > 1 && log.Bytes > budget.Limit / 2)
        {
            log.DropOldest();
            budget.Report.Dropped("the oldest message of a history that took over half of the room");
        }

        Settle(log, before);
    }

    private void Evict(TopicLog current)
    {
        var target = Eviction.TargetOf(budget.Limit);
        var all = logs.Values.Select(log => new Evictable<TopicLog>(log, log.Bytes, log.UsedAt.UtcTicks, UsageOf(log)));
        foreach (var (log, before, _, usage) in Eviction.Order(all, budget.Limit).TakeWhile(_ => budget.Used > target))
        {
            // A follower may have yet to fetch the message that is being added.
            while (log.Count > (log == current ? 1 : 0) && budget.Used - before + log.Bytes > target)
            {
                log.DropOldest();
                budget.Report.Dropped(usage == Usage.Active ? "the oldest message of a history that is in use" : "a message of an idle history");
            }

            Settle(log, before);
            if (log.Count == 0 && usage != Usage.Active && log != current && !log.IsPinned)
            {
                Forget(log);
                budget.Report.Dropped("an empty history");
            }
        }

        Usage UsageOf(TopicLog log) => followed.Contains(log.Topic) ? Usage.Active : log.Head.Offset == 0 ? Usage.Never : Usage.Idle;
    }

    private void Sweep()
    {
        lock (logs)
        {
            var now = time.GetUtcNow();
            foreach (var log in logs.Values)
            {
                Trim(log, now);
                if (!log.IsPinned && now - log.UsedAt >= log.Retention.IdleLifetime(log.Head.Offset > 0))
                {
                    Forget(log);
                }
            }
        }
    }

    private void Settle(TopicLog log, long bytesBefore)
    {
        if (log.Bytes < bytesBefore)
        {
            budget.Release(bytesBefore - log.Bytes);
            shrunk?.Invoke(log.Topic);
        }
    }

    private void Forget(TopicLog log)
    {
        logs.Remove(log.Topic);
        budget.Release(log.Bytes);
        shrunk?.Invoke(log.Topic);
    }
}
