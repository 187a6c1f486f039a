using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>Converts a <see cref="DateTimeOffset"/>, which a user sees and types as the time on their own clock.</summary>
internal sealed class InstantBinder : ScalarBinder
{
    private static readonly TimeBinder Clock = TimeBinder.For(typeof(DateTime))!;

    public override string InputType => Clock.InputType;

    public override object Zero => default(DateTimeOffset);

    internal override string Expected => "a date and time with an offset, such as 2030-12-31 14:30+01:00";

    public override object? Parse(string text, Reading reading) => Read(text, reading.Zone);

    public override string Format(object value) => Clock.Format(value);

    public override string? Localize(string text, FieldNode node, Locale locale)
    {
        var zone = locale.Zone ?? TimeZoneInfo.Utc;
        var isTypedHere = node.Zone?.Id == zone.Id && TimeBinder.ReadWithOffset(text) is null;
        return !isTypedHere && Read(text, node.Zone) is { } instant ? Clock.Format(TimeZoneInfo.ConvertTime(instant, zone).DateTime) : null;
    }

    // The page may have been rendered before the browser had told its zone.
    public override TimeZoneInfo? ZoneOf(FieldNode? posted, Reading reading) =>
        posted?.Find(FieldNode.ZoneName) is { Texts: [var name] } ? BrowserZone.Find(name) ?? reading.Zone : reading.Zone;

    // This is what keeps a value in the second of two hours that look alike, and keeps its own offset.
    public override bool IsUnchanged(FieldNode held, string[] texts, TimeZoneInfo? zone)
    {
        if (texts is not [var text] || zone is null || TimeBinder.ReadLocal(text) is not { } typed)
        {
            return held.Texts.SequenceEqual(texts);
        }

        return held.Texts is [var before] && Read(before, held.Zone) is { } instant && TimeZoneInfo.ConvertTime(instant, zone).DateTime is var shown
            && typed == (IsDate(text) ? shown.Date : shown);
    }

    protected override string Complaint(string text, string label, Reading reading) =>
        reading.Zone is not { } zone ? base.Complaint(text, label, reading)
        : TimeBinder.ReadLocal(TypedText.ToAscii(text)) is not { } local ? reading.Texts["{0} must be a date and time, such as 2030-12-31 14:30.", label]
        : IsAtEndOfTime(local) ? reading.Texts["{0} is out of range.", label]
        : reading.Texts["{0} is a time that the clocks skip in {1}.", label, zone.Id];

    private static DateTimeOffset? Read(string text, TimeZoneInfo? zone)
    {
        text = TypedText.ToAscii(TypedText.Trim(text));
        if (zone is null || TimeBinder.ReadLocal(text) is not { } local)
        {
            return TimeBinder.ReadWithOffset(text);
        }

        // Some zones change their clocks at midnight, so that a day starts at one.
        return IsAtEndOfTime(local) ? null : FirstAt(local, zone) ?? (IsDate(text) ? FirstAt(local.AddHours(1), zone) : null);
    }

    /// <summary>The first moment at which the zone's clocks show a time. Null if they skip it.</summary>
    private static DateTimeOffset? FirstAt(DateTime local, TimeZoneInfo zone)
    {
        foreach (var days in (ReadOnlySpan<int>)[-1, 1])
        {
            var moment = new DateTimeOffset(local, zone.GetUtcOffset(new DateTimeOffset(local.AddDays(days), TimeSpan.Zero)));
            if (zone.GetUtcOffset(moment) == moment.Offset)
            {
                return moment;
            }
        }

        return null;
    }

    private static bool IsDate(string text) => !text.Contains(':', StringComparison.Ordinal);

    private static bool IsAtEndOfTime(DateTime local) => local < DateTime.MinValue.AddDays(2) || local > DateTime.MaxValue.AddDays(-2);
}
