namespace Tandem.Browser.Tests.Engines;

/// <summary>What the page shows.</summary>
/// <param name="Cards">In their order.</param>
/// <param name="Fields">The state of each.</param>
/// <param name="Busy">How many elements have a loading class.</param>
/// <param name="Unknown">The elements whose events the page reported as of unknown outcome.</param>
internal sealed record Sight(int[] Cards, Dictionary<string, string> Fields, int Busy, string[] Unknown);

/// <summary>
/// What the random user and their colleague meant to happen. It is worked out from their keys and clicks alone, and never
/// read from the page, so a key that was lost or went astray shows as a difference.
/// </summary>
internal sealed class Oracle(Board board)
{
    private static readonly string[] Rendered = ["done", "lane", "title", "code", "urgent", "colour", "size", "owner", "notes"];

    private readonly Dictionary<string, string> values = [];

    public List<string> Messages { get; } = [];

    public int Moves { get; set; }

    public int Record { get; set; }

    /// <summary>Once a server has been replaced, a message may have been sent again, as its handler allows.</summary>
    public bool HasRemounted { get; set; }

    public string this[string kind, int card]
    {
        get => values.GetValueOrDefault($"{kind}-{card}") ?? Board.InitialOf(kind);
        set => values[$"{kind}-{card}"] = value;
    }

    /// <summary>Where the page or the server is not as it should be once the answers are in.</summary>
    public IEnumerable<string> Faults(Sight page)
    {
        List<(string What, object? Expected, object? Found)> checks =
        [
            ("The page's rows", string.Join(' ', board.Cards), string.Join(' ', page.Cards)),
            ("Elements that are still loading", 0, page.Busy),
            ("The server's record", Record, board.View!.Record),
            ("The server's messages", string.Join('|', Messages), string.Join('|', HasRemounted ? board.Messages.Distinct() : board.Messages)),
            ("The moves that the server got", Math.Clamp(board.Moves.Count, Moves - UnknownMoves(page), Moves), board.Moves.Count),
        ];

        // These are the user's alone.
        foreach (var (kind, card) in board.Cards.Select(card => ("scratch", card)).Append(("memo", Record)).Append(("message", 0)))
        {
            checks.Add(($"The page's {kind}-{card}", this[kind, card], page.Fields.GetValueOrDefault($"{kind}-{card}")));
        }

        foreach (var (kind, card) in RenderedFields())
        {
            var (expected, shown) = (Expected(kind, card, page), page.Fields.GetValueOrDefault($"{kind}-{card}"));
            checks.Add(($"The server's {kind}-{card}", expected, board.View.ValueOf(kind, card)));

            // If a key makes no difference to what the server renders, the text stays as it was typed.
            checks.Add(($"The page's {kind}-{card}", expected, kind == "code" ? shown?.ToUpperInvariant() : shown));
        }

        return checks
            .Where(check => !Equals(check.Expected, check.Found))
            .Select(check => $"{check.What}: expected '{check.Expected}', found '{check.Found ?? "no such thing"}'".ReplaceLineEndings("⏎"));
    }

    /// <summary>Takes a state without faults as the start of the next round.</summary>
    public void Accept(Sight page)
    {
        Moves = board.Moves.Count;
        foreach (var (kind, card) in RenderedFields())
        {
            this[kind, card] = Expected(kind, card, page);
        }
    }

    private static int UnknownMoves(Sight page) => page.Unknown.Count(what => what == "move" || what.StartsWith("up-", StringComparison.Ordinal));

    private IEnumerable<(string Kind, int Card)> RenderedFields() => board.Cards.SelectMany(card => Rendered.Select(kind => (kind, card)));

    private string Expected(string kind, int card, Sight page) => kind switch
    {
        "code" => this[kind, card].ToUpperInvariant(),
        "done" or "lane" when Board.Declines(card) => Board.InitialOf(kind),

        // Such an event is an action, and is not repeated. It may be lost only if the page has said so.
        "done" or "lane" when page.Unknown.Contains($"{kind}-{card}") => board.View!.ValueOf(kind, card),
        _ => this[kind, card],
    };
}
