using System.Collections.Concurrent;
using System.Diagnostics;

namespace Tandem.Redis;

/// <summary>Logs what Redis refuses, since much of it is asked in the background, where no caller would.</summary>
internal sealed partial class Refusals(ILogger logger)
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<(string What, string Code), long> loggedAt = new();
    private volatile Tuple<string, long>? last;

    /// <summary>A refusal of the last seconds for want of rights or memory. A probe can miss both: they may depend on the key and the moment.</summary>
    public string? Recent => last is var (reason, at) && Stopwatch.GetElapsedTime(at) < Memory ? reason : null;

    /// <param name="what">Such as "a subscription".</param>
    /// <param name="reason">Redis's error, which starts with a code.</param>
    public void Note(string what, string reason)
    {
        var (code, now) = (reason.Split(' ', 2)[0], Stopwatch.GetTimestamp());
        if (code is "NOPERM" or "OOM")
        {
            last = new(reason, now);
        }

        if (loggedAt.TryGetValue((what, code), out var before)
            ? Stopwatch.GetElapsedTime(before) > LogInterval && loggedAt.TryUpdate((what, code), now, before)
            : loggedAt.TryAdd((what, code), now))
        {
            LogRefused(logger, what, reason);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Redis refused {What}: {Reason}. More of this kind is logged once a minute. Tandem's deployment guide has the ACL and the settings that it needs.")]
    private static partial void LogRefused(ILogger logger, string what, string reason);
}
