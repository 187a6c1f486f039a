using System.ComponentModel;
using Tandem.Events;
using Tandem.Guards;

namespace Tandem.CompilerServices;

/// <summary>Implemented by generated code for a class with <see cref="LiveEventAttribute"/> methods.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IHasEvents
{
    /// <summary>Adds the class's handlers, those of its base classes first.</summary>
    void Describe(EventTable table);
}

/// <summary>The handlers of one class. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class EventTable
{
    internal EventTable()
    {
    }

    internal Dictionary<string, Handler> Handlers { get; } = new(StringComparer.Ordinal);

    /// <summary>Describes a class ahead of its first event, since its first render needs to know its forms. Always true.</summary>
    public static bool Prepare(Action<EventTable> describe)
    {
        describe(new());
        return true;
    }

    /// <summary>Adds a synchronous handler that takes and returns nothing.</summary>
    public void Add(string name, bool idempotent, Action<object> run) => Handlers[name] = new(idempotent, [], run, null);

    /// <summary>Adds any other handler.</summary>
    public void Add(string name, bool idempotent, EventParameter[] parameters, Func<object, EventCall, ValueTask> run) =>
        Handlers[name] = new(idempotent, parameters, null, run);

    /// <summary>Adds a handler that answers with <see cref="EventCall.Stream"/>. It never runs again by itself, since its items would repeat.</summary>
    public void AddStream(string name, EventParameter[] parameters, Func<object, EventCall, ValueTask> run) =>
        Handlers[name] = new(Idempotent: false, parameters, null, run) { IsStreaming = true };

    /// <summary>Gives a handler that has been added its authorization and rate limit attributes.</summary>
    public void Guard(string name, Attribute[] attributes) => Handlers[name] = Handlers[name] with { Guard = Gate.GuardOf(attributes) };
}
