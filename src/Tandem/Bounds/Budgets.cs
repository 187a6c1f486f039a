using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace Tandem.Bounds;

/// <summary>Divides the node's memory among the holders, and gives each limit its report.</summary>
internal sealed class Budgets
{
    private readonly ConcurrentDictionary<Holder, Budget> budgets = new();
    private readonly ConcurrentDictionary<string, LimitReport> reports = new();
    private readonly Func<string, string, LimitReport> createReport;
    private readonly long memory;

    public Budgets(IOptions<TandemOptions> options, IMeterFactory meters, ILoggerFactory loggers, TimeProvider time)
    {
        memory = options.Value.Limits.MemoryBytes;
        var meter = meters.Create("Tandem");
        var drops = meter.CreateCounter<long>("tandem.limit.drops", "{drop}", "What was dropped to stay within a limit.");
        var refusals = meter.CreateCounter<long>("tandem.limit.refusals", "{refusal}", "What was turned away at a limit.");
        meter.CreateObservableUpDownCounter("tandem.memory.held", () => Measure(budget => budget.Used), "By", "What each holder counts against its bound.");
        meter.CreateObservableUpDownCounter("tandem.memory.bound", () => Measure(budget => budget.Limit), "By", "What each holder may hold.");
        var logger = loggers.CreateLogger("Tandem.Limits");
        createReport = (name, advice) => new(name, advice, drops, refusals, logger, time);
        Heap = new(time);
        Connections = new(Of(Holder.Connections), time, Heap);
        Incoming = new(Of(Holder.Incoming), time);
        Outgoing = new(Of(Holder.Outgoing), time);
        MostParsed = Math.Max(memory / 64, 2L * options.Value.Limits.MaxMessageBytes);
    }

    public HeapWatch Heap { get; }

    /// <summary>Connections, with their params, headers, joins and views.</summary>
    public Room Connections { get; }

    /// <summary>Transports before their hello, messages that are arriving, and events that wait or run.</summary>
    public Room Incoming { get; }

    /// <summary>Frames that are not acknowledged, and writes that a client holds up.</summary>
    public Room Outgoing { get; }

    /// <summary>The most that one message may take once it is parsed.</summary>
    public long MostParsed { get; }

    /// <summary>Whether JSON of that weight may be parsed. A refusal has been reported.</summary>
    public bool AdmitsParsed(long weight)
    {
        if (weight > MostParsed)
        {
            ReportOf("parsed-message", $"One may take {MostParsed} bytes, which follows Limits.MemoryBytes.").Refused("a message of very many small values");
        }

        return weight <= MostParsed;
    }

    /// <summary>The holder's one budget on this node.</summary>
    public Budget Of(Holder holder) => budgets.GetOrAdd(holder, _ =>
    {
        var limit = memory / 100 * holder.Percent;
        return new(limit, ReportOf(holder.Name, $"The bound is {limit} bytes, {holder.Percent}% of Limits.MemoryBytes. If real users reach it, give the node more memory or add nodes."));
    });

    /// <summary>The report of a limit that is no share of memory, such as a count or room on disk.</summary>
    /// <param name="name">Names the limit in metrics and logs.</param>
    /// <param name="advice">A sentence that tells an operator which setting it is.</param>
    public LimitReport ReportOf(string name, string advice) => reports.GetOrAdd(name, createReport, advice);

    private IEnumerable<Measurement<long>> Measure(Func<Budget, long> read) =>
        budgets.Select(entry => new Measurement<long>(read(entry.Value), new KeyValuePair<string, object?>("holder", entry.Key.Name)));
}
