namespace Tandem.Browser.Tests.Engines;

/// <summary>Works on the board without waiting for answers, and tells the oracle what each key and click was meant to do.</summary>
internal sealed class User(ITab tab, Oracle oracle)
{
    /// <summary>The text field that has the focus, and the caret in it. Patches and remounts must leave both alone.</summary>
    private (string Kind, int Card, int Caret)? place;

    /// <summary>The card whose field has the focus.</summary>
    public int? Card => place?.Card;

    public void LookAway() => place = null;

    /// <summary>Puts the caret in a field, a fraction of the way through its text. The page may not have the field yet.</summary>
    public async Task FocusAsync(string kind, int card, double fraction)
    {
        // A sent message stays in its box until it is answered, so there only the end is a known place.
        var length = oracle[kind, card].Length;
        var caret = kind == "message" ? length : (int)Math.Round(length * fraction);
        place = await tab.EvaluateAsync($"user.focus('[data-field={kind}-{card}]', {length - caret})") == "true" ? (kind, card, caret) : null;
    }

    /// <summary>Types wherever the caret was left.</summary>
    public async Task TypeAsync(string keys)
    {
        if (place is not var (kind, card, caret))
        {
            return;
        }

        // Enter is a key for the textarea only. Elsewhere it would submit.
        keys = kind == "notes" ? keys : keys.Replace(Key.Enter, "", StringComparison.Ordinal);
        keys = kind == "message" ? keys.Replace(Key.ArrowLeft, "", StringComparison.Ordinal) : keys;
        var text = oracle[kind, card];
        foreach (var key in keys.Select(key => $"{key}"))
        {
            (text, caret) = key switch
            {
                Key.Backspace => caret == 0 ? (text, 0) : (text.Remove(caret - 1, 1), caret - 1),
                Key.ArrowLeft => (text, Math.Max(0, caret - 1)),
                _ => (text.Insert(caret, key == Key.Enter ? "\n" : key), caret + 1),
            };
        }

        (oracle[kind, card], place) = (text, (kind, card, caret));
        await tab.PressAsync(keys);
    }

    /// <summary>Ends the message with its number, so that each is unique, and sends it.</summary>
    public async Task SayAsync()
    {
        await FocusAsync("message", 0, 1);
        await TypeAsync($"{oracle.Messages.Count}");
        await tab.PressAsync(Key.Enter);
        oracle.Messages.Add(oracle["message", 0]);
        (oracle["message", 0], place) = ("", ("message", 0, 0));
    }

    public async Task TickAsync(string kind, int card)
    {
        if (await ClickAsync($"[data-field={kind}-{card}]") != "")
        {
            oracle[kind, card] = oracle[kind, card] == "" ? "on" : "";
        }
    }

    public async Task ChooseColourAsync(int card, string option)
    {
        if (await ClickAsync($"[data-field=colour-{card}][value={option}]") != "")
        {
            oracle["colour", card] = option;
        }
    }

    /// <summary>Moves a select's pick up or down with the arrow keys, and not past either end.</summary>
    public async Task PickAsync(string kind, int card, string option)
    {
        place = null;
        if (await tab.EvaluateAsync($"user.focus('[data-field={kind}-{card}]')") == "true")
        {
            var steps = Array.IndexOf(Board.Options, option) - Array.IndexOf(Board.Options, oracle[kind, card]);
            await tab.PressAsync(string.Concat(Enumerable.Repeat(steps < 0 ? Key.ArrowUp : Key.ArrowDown, Math.Abs(steps))));
            oracle[kind, card] = option;
        }
    }

    public async Task MoveUpAsync(int card) => oracle.Moves += await ClickAsync($"[data-field=up-{card}]") != "" ? 1 : 0;

    public async Task DragAsync(int card, int to)
    {
        place = null;
        oracle.Moves += await tab.EvaluateAsync($"user.drag({card}, {to})") == "true" ? 1 : 0;
    }

    public async Task OpenNextRecordAsync()
    {
        if (await ClickAsync("[data-field=next-0]") is { Length: > 0 } query)
        {
            oracle.Record = int.Parse(query.Split('=')[1]);
        }
    }

    private async Task<string> ClickAsync(string selector)
    {
        place = null;
        if ((await tab.EvaluateAsync($"user.aim('{selector}')")).Split(',') is [var x, var y])
        {
            await tab.ClickAsync(int.Parse(x), int.Parse(y));
        }

        return await tab.EvaluateAsync("user.hit()");
    }
}
