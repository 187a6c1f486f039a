using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Guards;
using Tandem.Patterns;

namespace Tandem.Calls;

/// <summary>A mapped class of handlers.</summary>
/// <param name="Key">Its name among the mapped patterns, which hold its authorization.</param>
/// <param name="Blank">An instance that was never constructed. Generated code describes a class through one.</param>
/// <param name="Create">Constructs one for a call.</param>
internal sealed record CallType(string Key, object Blank, ObjectFactory Create);

/// <summary>Finds the class that handles a call which is made on a connection itself.</summary>
internal sealed class CallRouter(PatternMap<CallType> mappings, EventDispatcher events) : IJoinFactory
{
    public const DynamicallyAccessedMemberTypes Constructors = DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.NonPublicConstructors;

    private readonly List<CallType> types = [];

    public string Kind => "";

    public Join Create(Connection connection, JsonElement payload) => new CallJoin(this, connection);

    public IEndpointConventionBuilder Map(IEndpointRouteBuilder routes, [DynamicallyAccessedMembers(Constructors)] Type type)
    {
        var blank = RuntimeHelpers.GetUninitializedObject(type);
#pragma warning disable CA1816 // It was never constructed, so its finalizer must not run.
        GC.SuppressFinalize(blank);
#pragma warning restore CA1816
        var names = TypeTables.EventsOf(blank)?.Handlers.Keys
            ?? throw new InvalidOperationException($"{type.Name} has nothing to call. Make it partial, and mark its handlers with [LiveEvent].");
        if (names.FirstOrDefault(name => Find(name) is not null) is { } taken)
        {
            throw new InvalidOperationException($"{type.Name} and {Find(taken)!.Blank.GetType().Name} both handle '{taken}'. Rename one with [LiveEvent(\"name\")].");
        }

        types.Add(new($"calls:{types.Count}", blank, ActivatorUtilities.CreateFactory(type, [])));
        return mappings.Add(routes, types[^1].Key, types[^1], type);
    }

    public CallType? Find(string name) => types.Find(type => EventDispatcher.Handles(type.Blank, name));

    public Failure Unknown(string name) => EventDispatcher.Unknown(types.Select(type => type.Blank), name);

    public Admission AdmissionTo(CallType type, Connection connection) => mappings.AdmissionTo(mappings.Find(type.Key)!, connection);

    public ValueTask<EventOutcome> RunAsync(CallType type, IncomingEvent incoming, Admission admission, IServiceProvider ambient, CancellationToken token) =>
        events.DispatchAsync(type.Blank, incoming, token, ambient, owner: admission, create: type.Create);
}
