namespace Tandem;

/// <summary>
/// Runs around app code that a client causes, where middleware can't. Add one with <c>AddFilter</c>. It comes from the step's
/// services if it is registered there, and is otherwise constructed for each step, with services of that scope.
/// </summary>
public interface ILiveFilter
{
    /// <summary>Runs one step.</summary>
    /// <param name="step">What is about to run, and for whom.</param>
    /// <param name="next">
    /// Runs the inner filters and the step, and throws what they throw. To refuse the step, don't call it. To refuse it with a
    /// message for the user, throw a <see cref="LiveException"/> instead.
    /// </param>
    ValueTask InvokeAsync(LiveStep step, Func<ValueTask> next);
}
