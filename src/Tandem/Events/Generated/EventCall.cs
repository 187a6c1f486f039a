using System.ComponentModel;
using Tandem.Connections;
using Tandem.Json;

namespace Tandem.CompilerServices;

/// <summary>The arguments and the result of one run of a handler. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class EventCall : BoundValues
{
    private readonly AppJson json;

    internal EventCall(int parameters, AppJson json)
        : base(parameters) => this.json = json;

    internal Body Result { get; private set; }

    internal IAsyncEnumerable<Body>? Items { get; private set; }

    /// <summary>Makes a sequence the event's answer. Null counts as empty.</summary>
    public void Stream<T>(IAsyncEnumerable<T>? items) => Items = (items ?? AsyncEnumerable.Empty<T>()).Select(item => json.Encode(item));

    /// <summary>Makes a value the event's reply.</summary>
    public void Return<T>(T value) => Result = json.Encode(value);
}
