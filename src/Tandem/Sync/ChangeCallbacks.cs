using System.Collections.Immutable;

namespace Tandem.Sync;

/// <summary>Tells app code of an object's confirmed changes.</summary>
internal sealed partial class ChangeCallbacks(ILogger logger)
{
    private ImmutableList<Registration> registrations = [];

    public IDisposable Add(long node, Action<SyncedChange> callback)
    {
        var registration = new Registration(this, node, callback);
        ImmutableInterlocked.Update(ref registrations, all => all.Add(registration));
        return registration;
    }

    public void Report(List<Effect> effects, Author author)
    {
        foreach (var effect in effects.Where(effect => effect.Op.Kind != OpKind.Set || !effect.Changed.Has(effect.Op.Key) || !Slot.AreEqual(effect.Old, effect.New)))
        {
            if (effect.Changed.Node.FacadeIfMade is ISynced owner)
            {
                Run(() => owner.RaisePropertyChanged(effect.Property.Member!.Name));
            }

            SyncedChange? change = null;
            foreach (var registration in registrations)
            {
                if (registration.Node == State.RootId || effect.Before.Upwards(effect.Changed).Any(above => above.Id == registration.Node))
                {
                    Run(() => registration.Callback(change ??= SyncedChange.Of(effect, author)));
                }
            }
        }
    }

    public void ReportReset(State state, bool isRollback)
    {
        foreach (var owner in state.Downwards(State.RootId).Select(data => data.Node.FacadeIfMade).OfType<ISynced>())
        {
            Run(() => owner.RaisePropertyChanged(null));
        }

        var change = new SyncedChange(null, default, state.Find(State.RootId)!.Node.Facade) { IsRollback = isRollback };
        registrations.ForEach(registration => Run(() => registration.Callback(change)));
    }

    [LoggerMessage(LogLevel.Error, "A change callback of a shared object threw.")]
    private static partial void LogFailed(ILogger logger, Exception exception);

    private void Run(Action callback)
    {
        try
        {
            using var batch = Batch.BeginHandler(null);
            callback();
            batch.Complete();
        }
        catch (Exception exception)
        {
            LogFailed(logger, exception);
        }
    }

    private sealed class Registration(ChangeCallbacks owner, long node, Action<SyncedChange> callback) : IDisposable
    {
        public long Node => node;

        public Action<SyncedChange> Callback => callback;

        public void Dispose() => ImmutableInterlocked.Update(ref owner.registrations, all => all.Remove(this));
    }
}
