using System.Globalization;

namespace Tandem.Forms;

/// <summary>Reads dates and times as each input type sends them. It refuses what would need a guess, such as 01/02/2024.</summary>
internal sealed class TimeBinder(string inputType, string expected, object zero, Func<string, object?> parse) : ScalarBinder
{
    private const string Date = "yyyy-MM-dd";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly string[] Dates = ["yyyy-M-d", "yyyy/M/d", "yyyy-MM"];
    private static readonly string[] Times = ["H:mm", "H:mm:ss.FFFFFFF", "h:mm tt", "h:mmtt"];
    private static readonly string[] Moments = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", "yyyy-MM-dd H:mm", "yyyy-MM-dd H:mm:ss.FFFFFFF"];
    private static readonly string[] MomentsWithOffset = [.. Moments.SelectMany(moment => new[] { moment + "zzz", moment + "'Z'" })];
    private static readonly string[] Durations = [@"h\:mm", "c"];

    public override string InputType => inputType;

    public override object Zero => zero;

    internal override string Expected => expected;

    public static TimeBinder? For(Type type) =>
        type == typeof(DateOnly) ? new("date", "a date, such as 2030-12-31", default(DateOnly), text => ReadDate(text))
        : type == typeof(TimeOnly) ? new("time", "a time, such as 14:30", default(TimeOnly), text => ReadTime(text))
        : type == typeof(DateTime) ? new("datetime-local", "a date and time, such as 2030-12-31 14:30", default(DateTime), text => ReadMoment(text))
        : type == typeof(TimeSpan) ? new("text", "a duration, such as 1:30", default(TimeSpan), text => ReadDuration(text))
        : null;

    /// <summary>Text in the form that an input of this type shows. It would show any other as empty.</summary>
    public static string ForInput(string text, string inputType) => ReadMoment(text) is not { } moment ? text : inputType switch
    {
        "date" => moment.ToString(Date, Invariant),
        "month" => moment.ToString("yyyy-MM", Invariant),
        "week" => string.Create(Invariant, $"{ISOWeek.GetYear(moment):0000}-W{ISOWeek.GetWeekOfYear(moment):00}"),
        _ => text,
    };

    public override object? Parse(string text, Reading reading) => parse(TypedText.ToAscii(text));

    public override string Format(object value) => value switch
    {
        DateOnly date => date.ToString(Date, Invariant),
        TimeOnly time => time.ToString(Clock(time.Ticks), Invariant),
        DateTime moment => moment.ToString($"{Date}'T'{Clock(moment.Ticks)}", Invariant),
        DateTimeOffset moment => moment.ToString($"{Date}'T'{Clock(moment.Ticks)}zzz", Invariant),
        _ => base.Format(value),
    };

    /// <summary>A date and time without an offset. A date alone stands for its midnight.</summary>
    public static DateTime? ReadLocal(string text) =>
        DateTime.TryParseExact(text, Moments, Invariant, DateTimeStyles.None, out var moment) ? moment : ReadDate(text)?.ToDateTime(TimeOnly.MinValue);

    public static DateTimeOffset? ReadWithOffset(string text) =>
        DateTimeOffset.TryParseExact(text, MomentsWithOffset, Invariant, DateTimeStyles.AssumeUniversal, out var moment) ? moment : null;

    private static string Clock(long ticks) => ticks % TimeSpan.TicksPerMinute == 0 ? "HH:mm" : "HH:mm:ss.FFF";

    private static DateOnly? ReadDate(string text) => DateOnly.TryParseExact(text, Dates, Invariant, DateTimeStyles.None, out var date) ? date : ReadWeek(text);

    /// <summary>The Monday of a week such as 2030-W07.</summary>
    private static DateOnly? ReadWeek(string text) =>
        text is [_, _, _, _, '-', 'W', _, _]
        && int.TryParse(text.AsSpan(0, 4), NumberStyles.None, Invariant, out var year) && year > 0
        && int.TryParse(text.AsSpan(6), NumberStyles.None, Invariant, out var week) && week > 0 && week <= ISOWeek.GetWeeksInYear(year)
            ? ISOWeek.ToDateOnly(year, week, DayOfWeek.Monday)
            : null;

    private static TimeOnly? ReadTime(string text) => TimeOnly.TryParseExact(text, Times, Invariant, DateTimeStyles.None, out var time) ? time : null;

    private static DateTime? ReadMoment(string text) => ReadLocal(text) ?? ReadWithOffset(text)?.UtcDateTime;

    // Without the colon, "5" would be five days.
    private static TimeSpan? ReadDuration(string text) =>
        text.Contains(':', StringComparison.Ordinal) && TimeSpan.TryParseExact(text, Durations, Invariant, out var span) ? span : null;
}
