using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace Tandem.Browser.Tests.Engines;

/// <summary>The database of the app that the random user works in. It outlives the servers. A field is known as <c>kind-card</c>.</summary>
internal sealed class Board
{
    public static readonly string[] Options = ["a", "b", "c", "d"];

    private ImmutableList<int> cards = [];

    public ImmutableList<int> Cards => cards;

    public ConcurrentDictionary<string, string> Saved { get; } = new();

    public ConcurrentQueue<string> Messages { get; } = new();

    /// <summary>The cards of the move events that were handled.</summary>
    public ConcurrentQueue<int> Moves { get; } = new();

    /// <summary>Whether the forms of odd cards are held by the view alone, so that a new mount has lost them.</summary>
    public bool HasDrafts { get; set; }

    /// <summary>The instance that mounted last.</summary>
    public BoardView? View { get; set; }

    /// <summary>An odd card declines to be dragged, and declines what its lone box and select ask for.</summary>
    public static bool Declines(int card) => card % 2 == 1;

    public static string InitialOf(string kind) => kind is "lane" or "size" or "colour" ? Options[0] : "";

    public bool IsDraft(int card) => HasDrafts && card % 2 == 1;

    public void Arrange(Func<ImmutableList<int>, ImmutableList<int>> change) => ImmutableInterlocked.Update(ref cards, change);

    public void Move(int card, int to) =>
        Arrange(cards => cards.Contains(card) ? cards.Remove(card).Insert(Math.Clamp(to, 0, cards.Count - 1), card) : cards);
}
