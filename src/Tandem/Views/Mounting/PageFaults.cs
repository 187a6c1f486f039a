using Tandem.Guards;

namespace Tandem.Views;

/// <summary>The instances of a page that are failing, and who has been told: the log, the filters and the user.</summary>
internal sealed class PageFaults(Page page)
{
    private readonly HashSet<Mount> failing = [];
    private bool hasLeftGap;

    /// <summary>Whether something is missing from the page with no fallback in its place.</summary>
    public bool LeavesGap => failing.Any(IsOutsideBoundaries);

    /// <summary>A bad URL is for the response to report, and a page that is ending has nothing to go on with.</summary>
    public static bool CanContain(Page page, Exception exception) => exception switch
    {
        BadHttpRequestException => page.IsConnected,
        OperationCanceledException => !page.Join.Ended.IsCancellationRequested,
        _ => true,
    };

    /// <param name="mount">The instance, or what stands in for one that could not mount.</param>
    /// <param name="type">The class that threw.</param>
    /// <param name="step">Where it did.</param>
    /// <param name="exception">What it threw.</param>
    public ValueTask AddAsync(Mount mount, LiveType type, FailedStep step, Exception exception)
    {
        var earlier = mount.Rendering.Fault;
        var fault = mount.Rendering.Fault = new(type, step, exception) { IsTold = earlier?.IsTold ?? false };
        failing.Add(mount);
        hasLeftGap |= IsOutsideBoundaries(mount);

        // It is tried with each render of its parent, which may be many times a second.
        if (!fault.Repeats(earlier))
        {
            ViewLog.StepFailed(page.Services.Logger, exception, fault.What);
        }

        return page.ReportAsync(type.Type, exception);
    }

    public void Remove(Mount mount)
    {
        mount.Rendering.Fault = null;
        failing.Remove(mount);
    }

    /// <summary>Whether the component with this path is failing, or would stand inside an instance that is.</summary>
    public bool Covers(string path) => failing.Any(mount => path == mount.Path || path.StartsWith($"{mount.Path}/", StringComparison.Ordinal));

    /// <summary>Has the next update report the new failures that no fallback shows, or that the last of those is over.</summary>
    public void Tell()
    {
        if (hasLeftGap && !LeavesGap)
        {
            hasLeftGap = false;
            page.Commands.Event("$whole", "null"u8.ToArray());
        }

        foreach (var mount in failing)
        {
            if (mount.Rendering.Fault is { IsTold: false } fault && IsOutsideBoundaries(mount))
            {
                fault.IsTold = true;
                page.Commands.Error(fault.ToFailure(page.Services));
            }
        }
    }

    private static bool IsOutsideBoundaries(Mount mount) => mount.Rendering.Around is not { HasBoundary: true };
}
