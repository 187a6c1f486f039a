using System.Diagnostics.CodeAnalysis;

namespace Tandem.Guards;

/// <summary>A filter that was added: among the app's services for the whole app, and otherwise in an endpoint's metadata.</summary>
internal sealed class FilterType([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] Type type)
{
    private readonly ObjectFactory create = ActivatorUtilities.CreateFactory(type, []);

    public async ValueTask InvokeAsync(LiveStep step, Func<ValueTask> next)
    {
        var registered = step.Services.GetService(type);
        var own = registered is null ? create(step.Services, null) : null;
        await using var asyncDisposal = own as IAsyncDisposable;
        using var disposal = asyncDisposal is null ? own as IDisposable : null;
        await ((ILiveFilter)(registered ?? own!)).InvokeAsync(step, next);
    }
}
