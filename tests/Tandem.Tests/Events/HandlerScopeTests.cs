using Microsoft.Extensions.DependencyInjection;
using Tandem.Connections;
using static Tandem.Tests.Events.Dispatching;

namespace Tandem.Tests.Events;

public sealed partial class HandlerScopeTests
{
    readonly Target target = new();

    [Theory]
    [InlineData("plain", "ran complete end")]
    [InlineData("later", "ran complete end")]
    [InlineData("crash", "end")]
    [InlineData("crash-later", "end")]
    public async Task A_scope_is_completed_only_if_its_handler_returns(string name, string steps)
    {
        var app = new Dispatching(services => services.AddSingleton(new HandlerScopes { Factory = _ => new Recording(target.Steps) }));

        await app.CallAsync(target, name);

        Assert.Equal(steps, string.Join(' ', target.Steps));
    }

    [Fact]
    public async Task Without_scopes_a_plain_handler_allocates_nothing()
    {
        var e = new IncomingEvent("plain");
        await Default.Dispatcher.DispatchAsync(target, e, default);

        var before = GC.GetAllocatedBytesForCurrentThread();
        await Default.Dispatcher.DispatchAsync(target, e, default);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(["ran", "ran"], target.Steps);
    }

    sealed class Recording(List<string> steps) : HandlerScope
    {
        public override void Complete() => steps.Add("complete");

        public override void Dispose() => steps.Add("end");
    }

    sealed partial class Target
    {
        public List<string> Steps { get; } = new(capacity: 4);

        [LiveEvent] void Plain() => Steps.Add("ran");
        [LiveEvent] Task Later() => Task.Run(Plain);
        [LiveEvent] void Crash() => throw new InvalidOperationException();
        [LiveEvent] Task CrashLater() => Task.Run(Crash);
    }
}
