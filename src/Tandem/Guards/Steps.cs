using System.Runtime.CompilerServices;
using Tandem.Connections;
using Tandem.Languages;

namespace Tandem.Guards;

/// <summary>A filter has refused a step. The message is meant for the user.</summary>
internal sealed class StepRefusedException(string message = "This user may not do that.") : Exception(message);

/// <summary>Runs app code inside its owner's filters. Without filters, the code just runs.</summary>
internal static partial class Steps
{
    /// <summary>What filters have seen, so that an exception which then ends a render is not reported to them twice.</summary>
    private static readonly ConditionalWeakTable<Exception, object?> Seen = [];

    /// <summary>Runs a step. If a filter swallows its exception, it counts as done, unless it is a mount: that leaves nothing to go on with.</summary>
    /// <exception cref="StepRefusedException">A filter has refused it.</exception>
    public static ValueTask RunAsync(this IStepOwner owner, LiveStepKind kind, Type target, Func<ValueTask> work, string? eventName = null, IServiceProvider? services = null) =>
        owner.Filters is [_, ..] filters ? FilterAsync(filters, new(kind, target, eventName, owner.Place.Params, services ?? owner.Scope), work) : work();

    /// <summary>Like <see cref="RunAsync"/>, but answers a refusal with false.</summary>
    public static async ValueTask<bool> TryRunAsync(this IStepOwner owner, LiveStepKind kind, Type target, Func<ValueTask> work)
    {
        try
        {
            await owner.RunAsync(kind, target, work);
            return true;
        }
        catch (StepRefusedException)
        {
            LogRefused(owner.Gate.Logger, kind, target.Name);
            return false;
        }
    }

    /// <summary>Whether the filters still let the user in, now that their claims have changed.</summary>
    public static ValueTask<bool> RevalidateAsync(this IStepOwner owner, Type target) => owner.TryRunAsync(LiveStepKind.Revalidation, target, static () => default);

    /// <summary>Makes each run of a callback a step, under the filters that hold at that time.</summary>
    public static Func<ValueTask> AsStep(this IStepOwner owner, Type target, Func<ValueTask> callback) =>
        () => owner.Filters is [] ? callback() : CallBackAsync(owner, target, callback);

    /// <inheritdoc cref="AsStep(IStepOwner, Type, Func{ValueTask})"/>
    public static Func<Task>? AsStep(this IStepOwner owner, Type target, Func<Task>? callback) =>
        callback is null ? null : () => CallBackAsync(owner, target, Work.From(callback)).AsTask();

    /// <inheritdoc cref="AsStep(IStepOwner, Type, Func{ValueTask})"/>
    public static Func<T, ValueTask> AsStep<T>(this IStepOwner owner, Type target, Func<T, ValueTask> callback) =>
        value => owner.Filters is [] ? callback(value) : CallBackAsync(owner, target, callback, value);

    /// <summary>Shows the filters what was thrown outside any step. Never throws.</summary>
    public static async ValueTask ReportAsync(this IStepOwner owner, Type target, Exception exception)
    {
        try
        {
            if (owner.Filters is not [] && !Seen.TryGetValue(exception, out _))
            {
                await owner.RunAsync(LiveStepKind.Failure, target, () => ValueTask.FromException(exception));
            }
        }
        catch (Exception thrown) when (thrown != exception && thrown is not (StepRefusedException or LiveException))
        {
            LogFilterThrew(owner.Gate.Logger, thrown, target.Name);
        }
        catch (Exception)
        {
            // The caller deals with the exception that it reported.
        }
    }

    [LoggerMessage(LogLevel.Debug, "A filter refused a step of the kind {Kind} in {Target}.")]
    private static partial void LogRefused(ILogger logger, LiveStepKind kind, string target);

    [LoggerMessage(LogLevel.Error, "A filter threw when it was shown a failure of {Target}.")]
    private static partial void LogFilterThrew(ILogger logger, Exception exception, string target);

    private static async ValueTask CallBackAsync(IStepOwner owner, Type target, Func<ValueTask> callback) => await owner.TryRunAsync(LiveStepKind.Callback, target, callback);

    private static ValueTask CallBackAsync<T>(IStepOwner owner, Type target, Func<T, ValueTask> callback, T value) => CallBackAsync(owner, target, () => callback(value));

    private static async ValueTask FilterAsync(FilterType[] filters, LiveStep step, Func<ValueTask> work)
    {
        var (hasBegun, hasEnded) = (false, false);
        try
        {
            await From(0);
        }
        catch (LiveException refusal) when (!hasBegun)
        {
            throw new StepRefusedException(refusal.Message);
        }
        catch (Exception exception)
        {
            Seen.TryAdd(exception, null);
            throw;
        }

        if (step.Kind == LiveStepKind.Mount ? !hasEnded : !hasBegun)
        {
            var texts = step.Services.GetService<Translator>() ?? Translator.English;
            throw new StepRefusedException(texts["This user may not do that."]);
        }

        ValueTask From(int index) => index < filters.Length ? filters[index].InvokeAsync(step, () => From(index + 1)) : WorkAsync();

        async ValueTask WorkAsync()
        {
            hasBegun = true;
            await work();
            hasEnded = true;
        }
    }
}
