namespace Tandem.Browser.Tests.Client;

/// <summary>A random tree of templates whose state can be edited at random.</summary>
internal sealed class RandomMarkup
{
    private static readonly string[] Texts =
    [
        "", "", " ", "a", "two words", "\n", "\nline", "a\r\nb\r", "<b>&amp;</b>", "\"'`=", "<!--]-->", "</textarea></pre>",
        "é😀\u00a0", "&lt", "0", "\t x ", "{\"r\":",
    ];

    private static readonly string[] RawMarkup =
    [
        "", "text", "<b>bold</b>", "<b class=\"x\">bold</b> and <i>more</i>", "<!--note--><i title=\"t\"></i>", "<input name=\"raw\" value=\"v\">",
    ];

    private readonly Random random;
    private readonly Part root;

    public RandomMarkup(int seed)
    {
        random = new(seed);
        root = Template("", Flow(4), "", Flow(4), " ", Flow(3), "");
    }

    public Html Render() => (Html)root.Value()!;

    public void Edit() => root.Edit();

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>A value that an edit sometimes replaces.</summary>
    private Part Changing(Func<object?> next)
    {
        var value = next();
        return new(() => value, () => value = random.Next(3) == 0 ? next() : value);
    }

    private Part Text() => Changing(() => Pick(Texts));

    private Part Optional() => Changing(() => random.Next(3) == 0 ? null : Pick(Texts));

    private Part Flag() => Changing(() => random.Next(2) == 0);

    private Part Number() => Changing(() => $"{random.Next(1, 50)}");

    private Part Classes() => Changing(() => Pick("", "a", "a b", "b c", " c  a ", null));

    /// <summary>Literals and parts, in turn.</summary>
    private static Part Template(params object[] pieces) => new(
        () =>
        {
            var html = new Html(pieces.OfType<string>().Sum(literal => literal.Length), pieces.Length / 2);
            foreach (var piece in pieces)
            {
                switch (piece is Part part ? part.Value() : piece)
                {
#pragma warning disable CA1857 // These literals are made at run time.
                    case string literal when piece is string: html.AppendLiteral(literal); break;
#pragma warning restore CA1857
                    case Html nested: html.AppendFormatted(nested); break;
                    case bool flag: html.AppendFormatted(flag); break;
                    case var text: html.AppendFormatted((string?)text); break;
                }
            }

            return html;
        },
        () => pieces.OfType<Part>().ToList().ForEach(part => part.Edit()));

    /// <summary>Shows one of its branches or nothing. An edit may switch.</summary>
    private Part Choice(params Part[] branches)
    {
        var shown = Changing(() => random.Next(branches.Length + 1));
        return new(
            () => branches.ElementAtOrDefault((int)shown.Value()!)?.Value() ?? Html.Empty,
            () => Array.ForEach([shown, .. branches], part => part.Edit()));
    }

    private Part List(Func<Part> newRow)
    {
        var rows = Enumerable.Range(0, random.Next(4)).Select(key => (Key: key, Row: newRow())).ToList();
        var nextKey = rows.Count;
        return new(() => Html.Each(rows, row => row.Key, row => (Html)row.Row.Value()!), () =>
        {
            for (var edits = random.Next(3); edits > 0; edits--)
            {
                var index = random.Next(rows.Count);
                switch (rows.Count == 0 ? 0 : random.Next(12))
                {
                    case < 5 when rows.Count < 6: rows.Insert(random.Next(rows.Count + 1), (nextKey++, newRow())); break;
                    case < 7: rows.RemoveAt(index); break;
                    case < 9:
                        var moved = rows[index];
                        rows.RemoveAt(index);
                        rows.Insert(random.Next(rows.Count + 1), moved);
                        break;
                    case 9: rows = [.. rows.OrderBy(_ => random.Next())]; break;
                    case 10: rows[index] = (rows[index].Key, newRow()); break;
                    default: rows.Clear(); break;
                }
            }

            rows.ForEach(row => row.Row.Edit());
        });
    }

    private Part Flow(int depth) => depth == 0 ? Leaf() : Pick<Func<Part>>(
        () => Template("<div class=\"", Classes(), "\" title=\"", Optional(), "\">", Flow(depth - 1), "</div>"),
        () => Template("<section class=\"x ", Classes(), "\" data-x='&quot;", Text(), "-", Text(), "'>a", Flow(depth - 1), "", Flow(depth - 1), "<hr></section>"),
        () => Choice(Flow(depth - 1), Flow(depth - 1), Text()),
        () => Template("<ul>", List(() => Template(Pick("<li>", "\n <li>"), Flow(depth - 1), Pick("</li>", "</li>\n"))), "</ul>"),
        () => List(() => Template(Pick("", "x", "<br>"), Flow(depth - 1), Pick("", ", "))),
        () => List(() => Choice(Template("row"), Template("<b>", Text(), "</b>"))),
        () => Template("<table><thead><tr><th>", Text(), "</th></tr></thead><tbody>\n", List(() => TableRow(depth)), "</tbody></table>"),
        () => Template("<svg viewBox=\"0 0 ", Number(), " 9\">", Svg(depth - 1), "</svg>"),
        Leaf)();

    // Firefox's parser forgets that it is in a cell when a template or table ends inside a foreignObject. The end of another template reminds it.
    private Part TableRow(int depth) =>
        Template("<tr hidden=\"", Flag(), "\"><td>", Flow(depth - 1), "<template></template></td>", List(() => Template("<td>", Text(), "</td>")), "</tr>");

    private Part Svg(int depth) => Pick<Func<Part>>(
        () => Template("<circle r=\"", Number(), "\"/><text>", Text(), "</text><title>", Text(), "</title>"),
        () => Template("<a xlink:title=\"", Optional(), "\"></a>"),
        () => depth == 0 ? Text() : List(() => Template("<g>", Choice(Svg(depth - 1)), "</g>")),
        () => Template("<foreignObject>", Flow(Math.Max(0, depth - 1)), "</foreignObject>"))();

    private Part Leaf() => Pick<Func<Part>>(
        Text,
        () => Template("", Text(), "", Text(), " & ", Text(), ""),
        () => Template("<pre>", Text(), "</pre><pre>\n\n", Text(), "</pre>"),
        () => Template("<textarea>", Text(), "</textarea><textarea>&lt;", Text(), " ", Text(), "</textarea>"),
        () => Template("<input value=\"", Optional(), "\" disabled=\"", Flag(), "\"><input type=checkbox checked=", Flag(), " value=", Text(), ">"),
        () => Template("<select multiple>", Options(Flag), "</select>"),
        () => Template("<select>", Options(() => new(() => false, () => { })), "</select>"),
        () => Template("<template><p>", Text(), "</p>", Text(), "</template>"),
        () => Template("<math><mi>", Text(), "</mi>", List(() => Template("<mn>", Number(), "</mn>")), "</math>"),
        () => Choice(Raw(), Text()),
        () => Template("<span>", Raw(), "</span>"))();

    private Part Options(Func<Part> selected)
    {
        var count = 0;
        return List(() => Template("<option value=\"", new Part(Constant($"{count++}"), () => { }), "\" selected=\"", selected(), "\">", Text(), "</option>"));

        static Func<object?> Constant(string value) => () => value;
    }

    private Part Raw() => Changing(() => Html.Raw(Pick(RawMarkup)));

    private sealed record Part(Func<object?> Value, Action Edit);
}
