using Tandem.Connections;

namespace Tandem.Views;

/// <summary>What has to succeed before a failed instance can show again.</summary>
internal enum FailedStep
{
    Mount,
    Parameters,
    Render,
}

/// <summary>Why an instance shows nothing.</summary>
internal sealed class Fault(LiveType type, FailedStep step, Exception exception)
{
    public FailedStep Step { get; private set; } = step;

    public Exception Exception { get; } = exception;

    /// <summary>Whether the user has heard that the instance fails. They do once, however often it is tried.</summary>
    public bool IsTold { get; set; }

    public string What { get; } = step switch
    {
        FailedStep.Mount => $"Mounting {type.Name}",
        FailedStep.Parameters => $"Passing parameters to {type.Name}",
        _ => $"Rendering {type.Name}",
    };

    /// <summary>The instance has taken its parameters.</summary>
    public void AllowRender() => Step = FailedStep.Render;

    public bool Repeats(Fault? earlier) => earlier?.Exception.GetType() == Exception.GetType() && earlier.Exception.Message == Exception.Message;

    public Failure ToFailure(ViewServices services)
    {
        var failure = Failure.From(Exception, What, services.Core.IsDevelopment);
        return failure with { Notice = failure.Notice ?? NoticeTexts.MissingPart(services) };
    }
}
