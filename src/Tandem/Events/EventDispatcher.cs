using Microsoft.Extensions.Hosting;
using Tandem.CompilerServices;
using Tandem.Connections;
using Tandem.Guards;
using Tandem.Json;

namespace Tandem.Events;

/// <summary>Runs the handler that an event names, and turns whatever goes wrong into a failure of that event.</summary>
internal sealed partial class EventDispatcher(
    IServiceScopeFactory scopes,
    IServiceProviderIsService registrations,
    AppJson json,
    HandlerScopes handlerScopes,
    IOptions<TandemOptions> options,
    IHostEnvironment environment,
    ILogger<EventDispatcher> logger)
{
    private const int LongestEchoedName = 100;

    private readonly ArgumentBinder arguments = new(registrations, json, new(options.Value.Limits));

    public static bool Handles(object target, string name) => Find(target, name) is not null;

    public static Handler? Find(object target, string name) => TypeTables.EventsOf(target) is { } table && table.Handlers.TryGetValue(name, out var handler) ? handler : null;

    /// <summary>The failure for a name that none of the targets handles. The innermost target comes first.</summary>
    /// <remarks>A suggestion is harmless: it needs a near miss, and a handler's name was never what guards it.</remarks>
    public static Failure Unknown(IEnumerable<object> targets, string name)
    {
        var chain = targets.ToList();
        name = name.Length > LongestEchoedName ? name[..LongestEchoedName] + "…" : name;
        var nearest = Spelling.Nearest(name, chain.SelectMany(target => TypeTables.EventsOf(target)?.Handlers.Keys.AsEnumerable() ?? []));
        var who = chain.Count switch
        {
            0 => "The server has",
            1 => $"{NameOf(chain[0])} has",
            _ => $"{string.Join(", ", chain.SkipLast(1).Select(NameOf))} and {NameOf(chain[^1])} have",
        };
        var advice = nearest is null ? "Mark its handler with [LiveEvent]." : $"Did you mean '{nearest}'?";
        return new(Failure.UnknownEvent, $"{who} no event '{name}'. {advice}");
    }

    /// <summary>Never throws.</summary>
    /// <param name="target">The object whose handler runs.</param>
    /// <param name="e">The event.</param>
    /// <param name="token">Given to a handler that takes one.</param>
    /// <param name="ambient">Offers values by type, ahead of the app's services; null for a type that it lacks.</param>
    /// <param name="found">The handler, if the caller has looked it up already.</param>
    /// <param name="owner">Whose event it is, for the handler's guard, the filters and the scope.</param>
    /// <param name="create">Constructs the object whose handler runs, once the event has passed the guards. The target then only names its class.</param>
    public ValueTask<EventOutcome> DispatchAsync(
        object target, IncomingEvent e, CancellationToken token, IServiceProvider? ambient = null, Handler? found = null, IStepOwner? owner = null, ObjectFactory? create = null)
    {
        try
        {
            if ((found ?? Find(target, e.Name)) is not { } handler)
            {
                return Fail(Unknown([target], e.Name));
            }

            if (e.Again && !handler.Idempotent)
            {
                return Fail(new(Failure.UnknownOutcome, $"The connection was lost before '{e.Name}' was answered, so it may or may not have run."));
            }

            token.ThrowIfCancellationRequested();
            if (handler is not { RunPlain: { } run, Guard: null } || owner?.Filters is [_, ..] || create is not null)
            {
                return RunAsync(handler, new(target, e, ambient, scopes, owner, token), owner, create);
            }

            using var scope = handlerScopes.Begin();
            run(target);
            scope?.Complete();
            return default;
        }
        catch (Exception exception)
        {
            return new(Describe(exception, target, e, token));
        }

        static ValueTask<EventOutcome> Fail(Failure failure) => new(new EventOutcome(failure));
    }

    private async ValueTask<EventOutcome> RunAsync(Handler handler, ArgumentSources sources, IStepOwner? owner, ObjectFactory? create)
    {
        var (target, e) = (sources.Target, sources.Event);
        try
        {
            if (handler.Guard is { } guard && await owner!.Gate.JudgeEventAsync(owner, e.Name, guard) is { } refusal)
            {
                var type = NameOf(target);
                LogRefused(logger, e.Name, type, refusal.Code);
                return new(refusal);
            }

            if (handler.IsStreaming && e.Stream?.Send is null)
            {
                return new(new(Failure.Invalid, $"'{e.Name}' answers with a stream of items. Read it with stream() of Tandem's client, from a channel or a class of calls."));
            }

            await using (sources)
            {
                var call = new EventCall(handler.Parameters.Length, json);
                await (owner?.Filters is [_, ..] ? FilterAsync(owner, handler, sources, call, create) : InvokeAsync(handler, sources, call, create));
                return new(Value: call.Result, Invalid: sources.HasInvalidForm);
            }
        }
        catch (Exception exception)
        {
            return Describe(exception, target, e, sources.Token);
        }
    }

    private ValueTask FilterAsync(IStepOwner owner, Handler handler, ArgumentSources sources, EventCall call, ObjectFactory? create) =>
        owner.RunAsync(LiveStepKind.Event, sources.Target.GetType(), () => InvokeAsync(handler, sources, call, create), sources.Event.Name, sources.Services);

    /// <summary>Binding is part of it, since that fills the target's forms.</summary>
    private async ValueTask InvokeAsync(Handler handler, ArgumentSources sources, EventCall call, ObjectFactory? create)
    {
        if (create is not null)
        {
            sources.Construct(create);
        }

        arguments.Bind(handler.Parameters, call.Values, sources);
        await sources.FinishFormsAsync();
        using (var scope = handlerScopes.Begin())
        {
            handler.RunPlain?.Invoke(sources.Target);
            await (handler.Run?.Invoke(sources.Target, call) ?? default);
            scope?.Complete();
        }

        // An iterator's code runs only now, and needs the filters around it and its services alive.
        if (call.Items is { } items)
        {
            await sources.Event.Stream!.Send!(items, sources.Token);
        }
    }

    private EventOutcome Describe(Exception exception, object target, IncomingEvent e, CancellationToken token)
    {
        var type = NameOf(target);
        switch (exception)
        {
            case BindingException refusal:
                LogRefused(logger, e.Name, type, refusal.Code);
                return new(new(refusal.Code, $"Event '{e.Name}' of {type}: {refusal.Message}"));
            case StepRefusedException:
                LogRefused(logger, e.Name, type, Failure.Unauthorized);
                return new(new(Failure.Unauthorized, exception.Message) { Notice = exception.Message });
            case LiveException:
                LogRefused(logger, e.Name, type, Failure.Error);
                return new(new(Failure.Error, exception.Message) { Notice = exception.Message });
            case OperationCanceledException when token.IsCancellationRequested:
                return new(new(Failure.Cancelled, $"Event '{e.Name}' of {type} was cancelled."));
            default:
                LogThrew(logger, exception, e.Name, type);
                return new(Failure.From(exception, $"Event '{e.Name}' of {type}", environment.IsDevelopment()), Crashed: true);
        }
    }

    private static string NameOf(object target) => target.GetType().Name.Split('`')[0];

    [LoggerMessage(LogLevel.Error, "Event '{Event}' of {Target} threw.")]
    static partial void LogThrew(ILogger logger, Exception exception, string @event, string target);

    [LoggerMessage(LogLevel.Debug, "Event '{Event}' of {Target} was refused: {Code}.")]
    static partial void LogRefused(ILogger logger, string @event, string target, string code);
}
