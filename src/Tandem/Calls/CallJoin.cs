using Microsoft.AspNetCore.Authorization;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Guards;

namespace Tandem.Calls;

/// <summary>
/// Runs a connection's own calls, one at a time and each on an instance of its own. While the server awaits a function in
/// the browser, the next call may start, since that function may itself be waiting for it.
/// </summary>
internal sealed class CallJoin(CallRouter router, Connection connection) : CancellableJoin(connection.Services, connection.Caller)
{
    private const int MostAside = 16;

    private readonly List<Task> aside = [];

    /// <summary>The classes that the user may call, as of the last time that their login was judged.</summary>
    private readonly Dictionary<CallType, Admission> admitted = [];
    private TaskCompletionSource? browserCalled;

    public static void StepAside(Connection connection)
    {
        if (Array.Find(connection.Inbox.Joins, static join => join is CallJoin) is CallJoin calls)
        {
            Interlocked.Exchange(ref calls.browserCalled, null)?.SetResult();
        }
    }

    public override string ToString() => "A call";

    protected override async ValueTask HandleAsync(IncomingEvent incoming)
    {
        var called = browserCalled ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        var answering = AnswerAsync(incoming);
        if (answering.IsCompleted)
        {
            return;
        }

        var answered = answering.AsTask();
        aside.RemoveAll(static call => call.IsCompleted);
        if (await Task.WhenAny(answered, aside.Count < MostAside ? called.Task : answered) != answered)
        {
            aside.Add(answered);
        }
    }

    protected override async ValueTask<EventOutcome> RunAsync(IncomingEvent incoming, CancellationToken token)
    {
        if (router.Find(incoming.Name) is not { } type)
        {
            return new(router.Unknown(incoming.Name));
        }

        if (!admitted.TryGetValue(type, out var admission))
        {
            admission = router.AdmissionTo(type, connection);
            if (await admission.AuthorizeAsync())
            {
                admitted[type] = admission;
            }
            else if (!IsOpenToAll(type, incoming.Name, admission))
            {
                return new(new(Failure.Unauthorized, $"This user may not call '{incoming.Name}'."));
            }
        }

        // Each call is what a request is to an endpoint.
        return await admission.CountAsync() is { } refusal ? new(refusal) : await router.RunAsync(type, incoming, admission, this, token);
    }

    protected override async ValueTask<bool> ReauthorizeAsync()
    {
        admitted.Clear();
        await ReviewStreamsAsync(MayGoOnAsync);
        return true;
    }

    // A drain waits for the mailbox, and must wait for these too.
    protected override async ValueTask SettleAsync()
    {
        await base.SettleAsync();
        await (IsDraining ? Task.WhenAll(aside) : Task.CompletedTask);
    }

    // Join 0 is made by its first event.
    protected override ValueTask OpenAsync(JoinRequest request) => throw new NotSupportedException();

    protected override ValueTask CloseAsync(JoinEnd end) => default;

    private static bool IsOpenToAll(CallType type, string name, Admission admission) =>
        EventDispatcher.Find(type.Blank, name)!.Guard?.GetMetadata<IAllowAnonymous>() is not null && admission.IsAtItsHost;

    private async ValueTask<bool> MayGoOnAsync(string name)
    {
        if (router.Find(name) is not { } type)
        {
            return true;
        }

        await using var admission = router.AdmissionTo(type, connection);
        return (await admission.AuthorizeAsync() || IsOpenToAll(type, name, admission))
            && await PassesGuardAsync(admission, type.Blank, name) && await admission.RevalidateAsync(type.Blank.GetType());
    }
}
