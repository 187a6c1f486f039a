using System.Text.Json;
using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>An event from a client, whichever protocol brought it.</summary>
internal sealed class IncomingEvent(string name)
{
    private const int Overhead = 128;

    private long queued;

    public string Name { get; } = name;

    /// <summary>The number that the answer must carry.</summary>
    public long Seq { get; init; }

    /// <summary>Undefined when the event has none. It owns its memory.</summary>
    public JsonElement Payload { get; init; }

    /// <summary>Set in place of <see cref="Payload"/> when the client sent bytes.</summary>
    public byte[]? Binary { get; init; }

    /// <summary>The view or component at which the search for a handler starts.</summary>
    public int Target { get; init; }

    public FormTrigger Form { get; init; }

    /// <summary>The form field whose change this is.</summary>
    public string? Field { get; init; }

    /// <summary>The form fields that the user has changed or left.</summary>
    public IReadOnlyList<string> Touched { get; init; } = [];

    /// <summary>The fields whose text the browser or the page wrote, so that a point in it starts a fraction.</summary>
    public IReadOnlyList<string> Invariant { get; init; } = [];

    /// <summary>The key of a keyboard event; otherwise undefined.</summary>
    public JsonElement Key { get; init; }

    /// <summary>Whether an earlier connection may already have run this event.</summary>
    public bool Again { get; init; }

    /// <summary>Set when the client takes the answer as a stream.</summary>
    public StreamRequest? Stream { get; init; }

    /// <summary>The memory that it holds. A codec that knows all of what was parsed for it says so; otherwise that is the payload.</summary>
    public long Weight
    {
        get => field > 0 ? field : field = Overhead + (2L * Name.Length) + JsonWeight.Of(Payload) + (Binary?.Length ?? 0);
        set => field = Overhead + value;
    }

    /// <summary>What it counts in its connection's <see cref="EventQueue"/>, if it had to wait or is large.</summary>
    public long Queued
    {
        get => queued;
        set => queued = value;
    }

    public long TakeQueued() => Interlocked.Exchange(ref queued, 0);
}

/// <summary>Why a form's fields were sent.</summary>
internal enum FormTrigger
{
    None,
    Change,
    Submit,
    Recover,
}
