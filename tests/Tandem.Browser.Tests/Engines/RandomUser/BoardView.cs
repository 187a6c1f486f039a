using System.Collections.Concurrent;

namespace Tandem.Browser.Tests.Engines;

/// <summary>A page with each way to bind a field: in a form, alone, debounced, rewritten, declined, submitted and not at all.</summary>
internal sealed partial class BoardView(Board board) : LiveView
{
    private readonly ConcurrentDictionary<string, string> drafts = new();

    public int Record => Params.Get("record", 0);

    public string ValueOf(string kind, int card) =>
        drafts.GetValueOrDefault($"{kind}-{card}") ?? board.Saved.GetValueOrDefault($"{kind}-{card}") ?? Board.InitialOf(kind);

    public void Refresh() => Post(() => { });

    protected internal override ValueTask MountAsync()
    {
        board.View = this;
        return default;
    }

    // The rows come last and are all of one size, so that only another row can take the place of what a click is aimed at.
    protected override Html Render() => $"""
        <i id="ping" live-focus="ping"></i>
        <form live-submit="say"><input data-field="message-0" name="text" value=""></form>
        <input data-field="memo-{Record}" name="memo-{Record}"> <a data-field="next-0" href="?record={Record + 1}" live-patch>Next record</a>
        <ul live-hook="Sortable">{Html.Each(board.Cards, card => card, Row)}</ul>
        """;

    private Html Row(int card) => $"""
        <li id="card-{card}" data-card="{card}">
          <button data-field="up-{card}" live-click="up" live-value-card="{card}">Up</button>
          <input data-field="done-{card}" type="checkbox" checked="{ValueOf("done", card) == "on"}" live-click="tick" live-value-card="{card}">
          <select data-field="lane-{card}" live-change="pick" live-value-card="{card}">{Options(ValueOf("lane", card))}</select>
          <input data-field="title-{card}" value="{ValueOf("title", card)}" live-change="rename" live-value-card="{card}">
          <input data-field="code-{card}" value="{ValueOf("code", card)}" live-change="encode" live-debounce="40" live-value-card="{card}">
          <input data-field="scratch-{card}">
          <form live-change="edit" live-value-card="{card}">
            <input data-field="urgent-{card}" name="urgent" type="checkbox" checked="{ValueOf("urgent", card) == "on"}">
            {Html.Each(Board.Options, option => option, option => $"""
              <input data-field="colour-{card}" name="colour" type="radio" value="{option}" checked="{ValueOf("colour", card) == option}">
              """)}
            <select data-field="size-{card}" name="size">{Options(ValueOf("size", card))}</select>
            <input data-field="owner-{card}" name="owner" value="{ValueOf("owner", card)}" live-throttle="60">
            <textarea data-field="notes-{card}" name="notes" rows="1">{ValueOf("notes", card)}</textarea>
          </form>
        </li>
        """;

    private static Html Options(string picked) =>
        Html.Each(Board.Options, option => option, option => $"""<option selected="{option == picked}">{option}</option>""");

    [LiveEvent]
    private void Ping()
    {
    }

    [LiveEvent(Idempotent = true)]
    private void Say(string text) => board.Messages.Enqueue(text);

    [LiveEvent]
    private void Rename(int card, string value) => board.Saved[$"title-{card}"] = value;

    [LiveEvent]
    private void Encode(int card, string value) => board.Saved[$"code-{card}"] = value.ToUpperInvariant();

    [LiveEvent]
    private void Tick(int card, string value = "") => Ask("done", card, value);

    [LiveEvent]
    private void Pick(int card, string value) => Ask("lane", card, value);

    [LiveEvent]
    private void Edit(int card, string colour, string size, string owner, string notes, string urgent = "")
    {
        var store = board.IsDraft(card) ? drafts : board.Saved;
        store[$"urgent-{card}"] = urgent;
        store[$"colour-{card}"] = colour;
        store[$"size-{card}"] = size;
        store[$"owner-{card}"] = owner;
        store[$"notes-{card}"] = notes.ReplaceLineEndings("\n");
    }

    [LiveEvent]
    private void Up(int card)
    {
        board.Moves.Enqueue(card);
        board.Move(card, board.Cards.IndexOf(card) - 1);
    }

    [LiveEvent]
    private void Drop(int card, int to)
    {
        board.Moves.Enqueue(card);
        if (!Board.Declines(card))
        {
            board.Move(card, to);
        }
    }

    private void Ask(string kind, int card, string value)
    {
        if (!Board.Declines(card))
        {
            board.Saved[$"{kind}-{card}"] = value;
        }
    }
}
