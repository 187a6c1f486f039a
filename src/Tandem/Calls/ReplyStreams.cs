using Tandem.Connections;

namespace Tandem.Calls;

/// <summary>The streams that one join is sending. They run beside its mailbox, so that its other events go on.</summary>
internal sealed class ReplyStreams(Join join)
{
    public static readonly Failure Interrupted = new(Failure.Gone, "The stream was cut short, since its channel or connection ended.");

    private const int Most = 100;

    /// <summary>An iterator with its scope of services.</summary>
    private const int BareStream = 4 * 1024;

    private readonly Lock gate = new();

    /// <summary>A snapshot.</summary>
    public ReplyStream[] All { get; private set; } = [];

    /// <summary>Has an event answered as a stream. Returns null, having failed the event, if there is no room for one.</summary>
    public ReplyStream? Open(IncomingEvent incoming, Func<ReplyStream, Task> answer)
    {
        var weight = BareStream + incoming.Weight;
        if (All.Length >= Most || !join.Connection!.Footprint.TryAdd(weight, "a stream"))
        {
            join.Fail(incoming.Seq, All.Length >= Most ? new(Failure.Limit, $"At most {Most} streams can be open here at once. End one first.") : Failure.NoRoom);
            return null;
        }

        var stream = new ReplyStream(join, incoming);
        incoming.Stream!.Send = stream.SendAsync;
        lock (gate)
        {
            All = [.. All, stream];
        }

        stream.Answered = RunAsync();
        return stream;

        async Task RunAsync()
        {
            await answer(stream);
            join.Connection.Footprint.Remove(weight);
            lock (gate)
            {
                All = Array.FindAll(All, other => other != stream);
            }
        }
    }

    /// <summary>Cuts them all short, and completes when each has been answered.</summary>
    public Task EndAsync()
    {
        var streams = All;
        Array.ForEach(streams, static stream => stream.Interrupt(Interrupted));
        return Task.WhenAll(streams.Select(stream => stream.Answered));
    }
}
