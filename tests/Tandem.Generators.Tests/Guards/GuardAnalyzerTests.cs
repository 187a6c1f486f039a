namespace Tandem.Generators.Tests.Guards;

public sealed class GuardAnalyzerTests
{
    const string Usings = """
        using Microsoft.AspNetCore.Authorization;
        using Microsoft.AspNetCore.Mvc;
        using Microsoft.AspNetCore.RateLimiting;
        using Microsoft.AspNetCore.Routing;
        abstract class Page : LiveView { protected override Html Render() => default; }
        abstract class Part : LiveComponent { protected override Html Render() => default; }

        """;

    [Theory]
    [InlineData("class V : Page { [Authorize] protected override ValueTask MountAsync() => default; }", "Authorize", "only a class or a [LiveEvent] handler")]
    [InlineData("class C : LiveChannel { [Authorize] protected override ValueTask<object?> JoinAsync() => default; }", "Authorize", "only a class or a [LiveEvent] handler")]
    [InlineData("static class Menus { [Authorize] public static Html Admin() => default; }", "Authorize", "ask User")]
    [InlineData("partial class B : Page { [LiveEvent] protected virtual void Go() { } } class V : B { [Authorize] protected override void Go() { } }", "Authorize", "Add [LiveEvent]")]
    [InlineData("interface I { [Authorize] void Go(); } partial class V : Page, I { [LiveEvent] public void Go() { } }", "Go", "Put it on the handler")]
    [InlineData("[Authorize] partial class V : Page { [LiveEvent, AllowAnonymous] void Go() { } }", "AllowAnonymous", "only those whom V lets in")]
    [InlineData("partial class V : Page { [LiveEvent, Authorize] void Go() { } object Pass() => Callback(Go); }", "Go", "a callback is no event")]
    [InlineData("class V : Page { void Run() => Post([Authorize] () => { }); }", "[Authorize] () => { }", "a callback is no event")]
    [InlineData("[Authorize] abstract class T : Tandem.CompilerServices.RazorTemplate<string>;", "Authorize", "only markup")]
    [InlineData("[RequireHttps] class V : Page;", "RequireHttps", "only MVC runs")]
    [InlineData("partial class Calls { [LiveEvent, ServiceFilter(typeof(Calls))] void Go() { } }", "ServiceFilter(typeof(Calls))", "only MVC runs")]
    [InlineData("[EnableRateLimiting(\"slow\")] class C : Part;", "EnableRateLimiting(\"slow\")", "Put it on the view")]
    [InlineData("partial class V : Page { [LiveEvent, Host(\"a\")] void Go() { } }", "Host(\"a\")", "Put it on the class")]
    [InlineData("[Synced] partial class S { [Writable] public partial int A { get; [Authorize] set; } }", "Authorize", "opened whole")]
    [InlineData("[Synced, Authorize] partial class P; [Synced] partial class S { public partial SyncedList<P> Parts { get; } = []; }", "Parts", "gets all its parts")]
    public Task A_guard_that_nothing_would_apply_fails_the_build(string source, string underlined, string advice) => Compiler.ExpectAsync(Usings + source, "TDM0010", underlined, advice);

    [Fact]
    public async Task Guards_that_are_applied_compile() => Assert.Empty(await Compiler.CheckAsync(Usings + """
        class MinimumAgeAttribute(int age) : Attribute, IAuthorizationRequirementData { public IEnumerable<IAuthorizationRequirement> GetRequirements() => age > 0 ? [] : []; }
        [Authorize, EnableRateLimiting("slow"), RequestSizeLimit(100), Host("a")]
        partial class V : Page
        {
            [LiveEvent, Authorize("a", Roles = "b"), MinimumAge(18), EnableRateLimiting("slow")] protected virtual void Go() { }
            [Authorize] public static string Export() => "";
        }
        partial class W : V { [LiveEvent("other"), Authorize(Roles = "c")] protected override void Go() { } }
        [Authorize] class C : Part;
        [Authorize] partial class Calls { [LiveEvent, AllowAnonymous] void Go() { } }
        [Synced, Authorize] partial class Tree { public partial SyncedList<Tree> Children { get; } = []; }
        [Authorize, RequireHttps] class Home : Controller { [Authorize] public void Index() { } }
        """));
}
