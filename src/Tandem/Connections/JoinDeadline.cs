namespace Tandem.Connections;

/// <summary>Sees to it that a join which is ending does end, whatever the app's code does: first its token is cancelled, and then it is left behind.</summary>
internal sealed class JoinDeadline : IDisposable
{
    /// <summary>How long the handlers of a join that is ending may run on. A click just before leaving a page still takes effect.</summary>
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan TimeToHeedToken = TimeSpan.FromSeconds(15);

    private readonly Join join;
    private readonly ITimer timer;

    public JoinDeadline(Join join, JoinEnd end)
    {
        (this.join, End) = (join, end);
        timer = join.Services.StartTimer(
            static deadline => ((JoinDeadline)deadline!).Pass(), this, join.Ended.IsCancellationRequested ? TimeToHeedToken : TimeToFinish, TimeToHeedToken);
    }

    public JoinEnd End { get; }

    public void Dispose() => timer.Dispose();

    private void Pass()
    {
        if (join.IsOver)
        {
            Dispose();
        }
        else if (!join.Ended.IsCancellationRequested)
        {
            join.CancelHandlers();
        }
        else
        {
            join.Abandon();
        }
    }
}
