using System.Globalization;

namespace Tandem.History;

/// <summary>
/// Keeps each topic's latest messages in one order. Offsets count from 1 without holes, within an epoch: a random name
/// that a topic gets when it is first read or written, and gets anew once the store has lost or forgotten it.
/// </summary>
/// <remarks>
/// A store bounds the bytes that it holds. To that end it may drop a topic's oldest messages early or forget a topic, and reports
/// that it did. Readers see either as a gap. A store that is out of reach throws an <see cref="IOException"/>.
/// </remarks>
internal interface IHistoryStore
{
    /// <summary>Adds a message, drops those that the retention no longer covers, and returns the message's position. No other message ever gets that position.</summary>
    ValueTask<Position> AppendAsync(string topic, byte[] message, Retention retention, CancellationToken token);

    /// <summary>Reads the head and some retained messages in one atomic step. Never returns one that the retention no longer covers.</summary>
    ValueTask<HistorySlice> ReadAsync(string topic, HistoryRange range, Retention retention, CancellationToken token);
}

/// <summary>The place of a message in its topic. Offset 0 is before the first.</summary>
/// <param name="Epoch">Letters, digits, <c>-</c> and <c>_</c>.</param>
/// <param name="Offset">Counts within the epoch.</param>
internal readonly record struct Position(string Epoch, long Offset)
{
    /// <summary>Text that is no position reads as one of an unknown epoch, and so as a gap.</summary>
    public static Position Parse(string text) =>
        text.Split(':') is [var epoch, var offset] && long.TryParse(offset, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? new(epoch, number)
            : new("", 0);

    public bool Follows(Position last) => Offset == last.Offset + 1 && Epoch == last.Epoch;

    /// <summary>Whether someone who has come this far has passed the other position.</summary>
    public bool Covers(Position other) => Offset >= other.Offset && Epoch == other.Epoch;

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Epoch}:{Offset}");
}

/// <summary>How much of a topic is kept: at most <paramref name="Count"/> messages, none older than <paramref name="Age"/>.</summary>
internal sealed record Retention(int Count, TimeSpan? Age = null)
{
    private static readonly TimeSpan Margin = TimeSpan.FromMinutes(10);

    /// <summary>How long after its last read or write a store forgets a topic altogether, so that names can't pile up.</summary>
    public TimeSpan IdleLifetime(bool hasMessages) => !hasMessages ? Margin : Age + Margin ?? TimeSpan.FromDays(30);
}

/// <summary>Up to <paramref name="Limit"/> messages: the first ones after an offset, or with <paramref name="Backward"/> the last ones before it.</summary>
internal readonly record struct HistoryRange(long Offset, int Limit, bool Backward)
{
    /// <summary>A read goes from the offset outward, and ends with the message that brings it to this many bytes.</summary>
    public long Bytes { get; init; } = long.MaxValue;

    public static HistoryRange After(long offset, int limit) => new(offset, limit, Backward: false);

    public static HistoryRange Before(long offset, int limit) => new(offset, limit, Backward: true);

    public static HistoryRange Latest(int limit) => Before(long.MaxValue, limit);
}

/// <summary>What a read found.</summary>
/// <param name="Head">The position of the last message ever added, retained or not.</param>
/// <param name="Oldest">The offset of the oldest retained message; with none, the head's plus one.</param>
/// <param name="Messages">Oldest first, whichever way the range runs.</param>
/// <param name="Origin">For a store that restarted and may have lost its last messages: the old epoch, up to the offset that this one shares with it.</param>
internal sealed record HistorySlice(Position Head, long Oldest, IReadOnlyList<StoredMessage> Messages, Position? Origin = null);

internal readonly record struct StoredMessage(long Offset, byte[] Bytes);
