namespace Tandem.Generators.Tests.Events;

public sealed class StreamingHandlerTests
{
    [Theory]
    [InlineData("partial class V : LiveView { protected override Html Render() => default; [LiveEvent] IAsyncEnumerable<int> Go() => null!; }", "TDM0004", "Consume")]
    [InlineData("partial class C : LiveChannel { [LiveEvent(Idempotent = true)] IAsyncEnumerable<int> Go() => null!; }", "TDM0004", "Remove Idempotent")]
    [InlineData("partial class C { [LiveEvent] IAsyncEnumerable<(int, int)> Go() => null!; }", "TDM0009", "Return a record")]
    public Task What_cannot_stream_is_refused_at_build(string source, string id, string advice) => Compiler.ExpectAsync(source, id, "Go", advice);
}
