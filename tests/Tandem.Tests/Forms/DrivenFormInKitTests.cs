using AngleSharp.Html.Dom;
using Tandem.Testing;

namespace Tandem.Tests.Forms;

public sealed partial class DrivenFormInKitTests
{
    [Fact]
    public async Task A_components_form_is_driven_in_the_browsers_zone_and_through_a_remount()
    {
        await using var browser = await TestBrowser.StartAsync(app => app.MapLive<Calendar>("/"));
        browser.TimeZone = TimeZoneInfo.FindSystemTimeZoneById("America/New_York");
        var page = await browser.OpenAsync("/");
        Assert.Equal("2030-07-01T08:00", ValueOf("Start"));

        await page.FillAsync("[name=Start]", "2030-12-01T09:00");
        await page.FillAsync("[name=Room]", "Attic");
        await page.WaitForTextAsync("#meeting-room-error", "That is booked.");
        await page.RemountAsync();
        Assert.Equal(("14:00 UTC", "That is booked."), (page.Text("output"), page.Text("#meeting-room-error")));

        await page.ClickTextAsync("Revert");
        Assert.Equal(("Hall", "", "2030-12-01T09:00"), (ValueOf("Room"), page.Text("#meeting-room-error"), ValueOf("Start")));

        string ValueOf(string name) => ((IHtmlInputElement)page.Find($"[name={name}]")).Value;
    }

    sealed record Meeting(string Room, DateTimeOffset Start);

    sealed class Calendar : LiveView
    {
        protected override Html Render() => Html.Component<Editor>("editor");
    }

    sealed partial class Editor : LiveComponent
    {
        [Keep] readonly Form<Meeting> form = new(new("Hall", new(2030, 7, 1, 12, 0, 0, TimeSpan.Zero)));

        public Editor() => form.AddRule(m => m.Room, (room, _) => Task.FromResult(room == "Attic" ? "That is booked." : null));

        [LiveEvent] void Check(Form<Meeting> form) { }

        [LiveEvent] void Revert() => form.Reset(m => m.Room);

        protected override Html Render() => $"""
            <form live-change="check">{form.Field(m => m.Room).Input()}{form.Field(m => m.Start).Input()}</form>
            <output>{form.Value.Start.UtcDateTime:HH:mm} UTC</output><button live-click="revert">Revert</button>
            """;
    }
}
