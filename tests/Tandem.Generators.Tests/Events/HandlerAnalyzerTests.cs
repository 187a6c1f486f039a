namespace Tandem.Generators.Tests.Events;

public sealed class HandlerAnalyzerTests
{
    [Theory]
    [InlineData("class V { [LiveEvent] void Go() { } [LiveEvent] void Stop() { } }", "Add 'partial' to the declaration of 'V'.")]
    [InlineData("class Outer { partial class V { [LiveEvent] void Go() { } } }", "Add 'partial' to the declaration of 'Outer'.")]
    [InlineData("file partial class V { [LiveEvent] void Go() { } }", "Replace 'file'")]
    [InlineData("partial struct V { [LiveEvent] void Go() { } }", "into a partial class")]
    [InlineData("class V { [Keep] int Go; }", "[Keep] has no effect here. Add 'partial'")]
    public Task A_class_that_cannot_be_extended_is_reported_once(string source, string advice) => Compiler.ExpectAsync(source, "TDM0001", "Go", advice);

    [Theory]
    [InlineData("[LiveEvent] async void Go() => await Task.Yield();", "TDM0002", "Go", "Return Task.")]
    [InlineData("[LiveEvent] void Go(ref int n) { }", "TDM0003", "n", "Remove ref")]
    [InlineData("[LiveEvent] void Go(ReadOnlySpan<char> text) { }", "TDM0003", "text", "Use string")]
    [InlineData("[LiveEvent] void Go((int X, int Y) at) { }", "TDM0003", "at", "Use a record")]
    [InlineData("[LiveEvent] void Go(Html markup) { }", "TDM0003", "markup", "Take a string")]
    [InlineData("[LiveEvent] void Go(Microsoft.AspNetCore.Http.HttpContext http) { }", "TDM0003", "http", "no HTTP request")]
    [InlineData("abstract class M { public int A { get; set; } } [LiveEvent] void Go(Form<M> form) { }", "TDM0003", "form", "can't make a M")]
    [InlineData("[LiveEvent] void Go<T>() { }", "TDM0004", "Go", "Remove the type parameters")]
    [InlineData("void M() { [LiveEvent] void Go() { } }", "TDM0004", "Go", "ordinary method")]
    [InlineData("[LiveEvent] void Go() { } [LiveEvent] void GoAsync() { }", "TDM0005", "GoAsync", "'go' already belongs to 'V.Go()'")]
    [InlineData("[LiveEvent(\"$go\")] void Go() { }", "TDM0005", "Go", "starts with $")]
    [InlineData("record M(int A, Queue<int> B); [LiveEvent] void Go(Form<M> form) { }", "TDM0006", "form", "leaves out M.B")]
    [InlineData("record M(string A); [LiveEvent] void Go(Form<M> form) => form.Field(m => m.A.Trim());", "TDM0007", "m => m.A.Trim()", "chain of members")]
    [InlineData("record M(string A); [LiveEvent] void Go(Form<M> form) => form.AddError(m => form.Value.A, \"\");", "TDM0007", "m => form.Value.A", "chain of members")]
    [InlineData("[LiveEvent] Task<(int, int)> Go() => null!;", "TDM0009", "Go", "Return a record")]
    public Task A_faulty_handler_is_reported_with_its_fix(string members, string id, string underlined, string advice) =>
        Compiler.ExpectAsync($"partial class V {{ {members} }}", id, underlined, advice);

    [Fact]
    public async Task Members_may_be_named_through_nullable_ones() => Assert.Empty(await Compiler.CheckAsync("""
        record A(string City);
        record M(A? Home, List<A> Others);
        partial class V
        {
            [LiveEvent] void Go(Form<M> form)
            {
                form.Field(static (M m) => m.Home?.City);
                form.AddError(m => m.Home!.City, "No.");
                form.AddError("No.");
                form.Rows(m => m.Others)[0].Field(a => a.City);
            }
        }
        """));
}
