using Tandem.Background;

namespace Tandem.Views;

/// <summary>A timer that waits for its page to connect, so that a crawler's request starts none.</summary>
internal sealed class MountTimer : TurnTimer
{
    public MountTimer(Mount mount, TimeSpan interval, bool repeats, Func<ValueTask> callback)
        : base(mount, interval, repeats, callback)
    {
        if (mount.Page.IsConnected)
        {
            Start();
        }
    }
}
