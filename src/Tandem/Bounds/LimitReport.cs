using System.Diagnostics.Metrics;

namespace Tandem.Bounds;

/// <summary>
/// Counts every drop and refusal at one limit, and logs the first of each kind in a minute, since whoever reaches a limit
/// could otherwise fill the log. It may log, so call it outside locks where that is easy.
/// </summary>
internal sealed partial class LimitReport(string name, string advice, Counter<long> drops, Counter<long> refusals, ILogger logger, TimeProvider time)
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(1);

    private readonly Tally dropped = new();
    private readonly Tally refused = new();

    /// <param name="what">Such as "the history of an idle topic". It must hold nothing that a client chose.</param>
    public void Dropped(string what) => Note(drops, dropped, "dropped", what);

    /// <param name="what">Such as "a new connection". It must hold nothing that a client chose.</param>
    public void Refused(string what) => Note(refusals, refused, "refused", what);

    [LoggerMessage(LogLevel.Warning, "The limit '{Limit}' was reached, so Tandem {Action} {What} ({Count} since the last such warning). {Advice}")]
    private static partial void LogReached(ILogger logger, string limit, string action, string what, long count, string advice);

    private void Note(Counter<long> counter, Tally tally, string action, string what)
    {
        counter.Add(1, new KeyValuePair<string, object?>("limit", name));
        long count;
        lock (tally)
        {
            count = ++tally.Unlogged;
            if (tally.LoggedAt is { } loggedAt && time.GetElapsedTime(loggedAt) < Quiet)
            {
                return;
            }

            (tally.Unlogged, tally.LoggedAt) = (0, time.GetTimestamp());
        }

        LogReached(logger, name, action, what, count, advice);
    }

    private sealed class Tally
    {
        public long Unlogged { get; set; }

        public long? LoggedAt { get; set; }
    }
}
