using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Tandem.Generators.Tests.Compatibility;

/// <summary>An app that treats warnings as errors still builds when a release adds a member whose name it uses.</summary>
public sealed class AddedMemberTests
{
    private const string View = "partial class V : LiveView { protected override Html Render() => default; ";
    private const string Channel = "partial class C : LiveChannel { ";

    [Theory]
    [InlineData(View + "public string? Consume { get; set; } }")]
    [InlineData(View + "public bool Download = true, Consume = true; }")]
    [InlineData(View + "[LiveEvent] void Download() { } [LiveEvent] Task Consume(string id) => Task.CompletedTask; }")]
    [InlineData(View + "public record Download(string Url); }")]
    [InlineData(Channel + "[LiveEvent] void Start() => Post(async () => { await Task.Yield(); Start(); }); public DateTime After { get; set; } public int Every = 3; }")]
    [InlineData(Channel + "public IDisposable? Every(TimeSpan interval, Action callback) => null; [LiveEvent] Task PublishAsync(string text) => Task.CompletedTask; }")]
    [InlineData(Channel + "ValueTask LastLeftAsync() => default; protected override ValueTask LeaveAsync(LeaveReason reason) => LastLeftAsync(); }")]
    public async Task A_member_with_a_newer_name_is_no_warning(string source) => Assert.Empty(await WarningsAsync(source));

    [Theory]
    [InlineData(View + "public string? Title { get; set; } }", "CS0108")]
    [InlineData(View + "public int Download; } class W : V { public string? Download; }", "CS0108")]
    [InlineData(Channel + "protected ValueTask LastLeftAsync() => default; }", "CS0114")]
    public async Task Hiding_an_original_member_or_the_apps_own_or_forgetting_override_still_is(string source, string id) => Assert.Equal([id], await WarningsAsync(source));

    private static async Task<IEnumerable<string>> WarningsAsync(string source) =>
        (await Compiler.Generate(Compiler.Parse(source)).WithAnalyzers(Compiler.Analyzers).GetAllDiagnosticsAsync())
        .Where(found => found is { Severity: >= DiagnosticSeverity.Warning, IsSuppressed: false, Id: not "CS0649" }).Select(found => found.Id);
}
