namespace Tandem.Generators.Tests.Templates;

public sealed class AttributeNameTests
{
    [Theory]
    [InlineData("live-clik", "Did you mean live-click?")]
    [InlineData("live-debouce", "Did you mean live-debounce?")]
    [InlineData("liv-click", "Did you mean live-click?")]
    [InlineData("live:submit", "Did you mean live-submit?")]
    [InlineData("live-dblclick", "Did you mean live-on-dblclick?")]
    [InlineData("live-onclick", "Did you mean live-on-click?")]
    [InlineData("live-on-dblclik", "Did you mean live-on-dblclick?")]
    [InlineData("live-on-ionChange", "Write live-on-ion-change")]
    [InlineData("live-value", "live-value-<name>")]
    [InlineData("live-whatever", "data-")]
    public Task A_misspelt_attribute_is_reported(string name, string advice) => Compiler.ExpectAsync(View($"<a {name}='save'></a>"), "TDM0105", name, advice);

    [Fact]
    public Task An_unknown_modifier_is_reported() => Compiler.ExpectAsync(View("<a live-key='Enter Cmd+K'></a>"), "TDM0105", "live-key", "no modifier 'Cmd'");

    [Fact]
    public Task Any_event_needs_a_handler() => Compiler.ExpectAsync(View("<a live-on-sl-change='sav'></a>"), "TDM0101", "sav", "Did you mean 'save'?");

    [Fact]
    public async Task Custom_events_values_and_shortcuts_pass() => Assert.Empty(await Compiler.CheckAsync(View(
        "<a LIVE-CLICK='save' live-on-changed='save' live-on-clone='save' live-on-htmx:load='save' live-value-user-id='1' aria-live='polite' live "
        + "live-key='+ Ctrl++ Mod+Shift+K {Title}+K' live-prevent live-ignore-typing></a>")));

    private static string View(string markup) => $$"""
        partial class V : LiveView
        {
            protected override Html Render() => $"{{markup}}";
            [LiveEvent] void Save() { }
        }
        """;
}
