using Tandem.Connections;
using Tandem.Forms;

namespace Tandem.Events;

/// <summary>Where the arguments of one event come from. It owns the event's DI scope, which exists only once it is used.</summary>
internal sealed class ArgumentSources(object target, IncomingEvent e, IServiceProvider? ambient, IServiceScopeFactory scopes, IScopeOwner? owner, CancellationToken token)
    : IServiceProvider, IAsyncDisposable
{
    private SharedScope? scope;
    private List<FormState>? filled;
    private bool ownsTarget;

    public object Target { get; private set; } = target;

    public IncomingEvent Event => e;

    public Caller? Caller => owner?.Caller;

    public IServiceProvider? Ambient => ambient;

    public CancellationToken Token => token;

    public IServiceProvider Services => (scope ??= SharedScope.OfEvent = new(scopes.CreateAsyncScope(owner))).ServiceProvider;

    /// <summary>Whether a form that this event filled has errors by now.</summary>
    public bool HasInvalidForm => filled?.Exists(form => form.HasErrors) == true;

    /// <summary>Gives the event a target of its own, with services of the event's scope.</summary>
    public void Construct(ObjectFactory create) => (Target, ownsTarget) = (create(Services, null), true);

    public void Filled(FormState form) => (filled ??= []).Add(form);

    /// <summary>Waits for the asynchronous rules of the forms that this event has submitted.</summary>
    public async ValueTask FinishFormsAsync()
    {
        for (var index = 0; index < filled?.Count; index++)
        {
            await filled[index].FinishFillAsync(token);
        }
    }

    /// <summary>Serves validation rules, few of which ask.</summary>
    public object? GetService(Type serviceType) => ambient?.GetService(serviceType) ?? Services.GetService(serviceType);

    public async ValueTask DisposeAsync()
    {
        filled?.ForEach(static form => form.EndEvent());
        await using var services = scope;
        await using var asyncTarget = ownsTarget ? Target as IAsyncDisposable : null;
        using var plainTarget = ownsTarget && asyncTarget is null ? Target as IDisposable : null;
    }
}
