namespace Tandem.Browser.Tests.Client;

public sealed class PatchTests : SceneTest
{
    private const string Rows = "[...document.querySelectorAll('main li')].map(row => row.textContent)";

    [Fact]
    public async Task New_content_is_parsed_as_its_parent_would_parse_it()
    {
        var on = false;
        await OpenAsync(() => $"""
            <table><tbody>{Html.If(on, $"<tr>{Html.If(on, $"<td>{1}</td>")}</tr>")}</tbody></table>
            <select>{Html.If(on, $"<option>{2}</option>")}</select>
            <svg>{Html.If(on, $"""<a><circle r="{3}"/></a><foreignObject>{Html.If(on, $"<a>{4}</a>")}</foreignObject>""")}</svg>
            <math>{Html.If(on, $"<mi>{5}</mi>")}</math>
            """);

        await ChangeAsync(() => on = true);

        Assert.Equal(
            "HTMLTableCellElement,HTMLOptionElement,SVGAElement,SVGCircleElement,HTMLAnchorElement,MathMLElement",
            await EvaluateAsync("[...document.querySelectorAll('tr > td, option, a, circle, mi')].map(element => element.constructor.name)"));
        Assert.Equal(0, Resyncs);
    }

    [Fact]
    public async Task A_patch_to_a_long_list_touches_only_what_changed()
    {
        var prices = Enumerable.Range(0, 1000).ToArray();
        await OpenAsync(() => $"<ul>{Html.Each(prices.Index(), row => row.Index, row => $"<li>Price: {row.Item}</li>")}</ul>");
        await EvaluateAsync("new MutationObserver(records => (window.seen ??= []).push(...records.map(record => record.type))).observe(document.querySelector('main'), { subtree: true, childList: true, attributes: true, characterData: true })");

        await ChangeAsync(() => prices[500] = -1);

        Assert.Equal("characterData", await EvaluateAsync("seen"));
        await Expect("li:nth-child(501)").ToHaveTextAsync("Price: -1");
    }

    [Fact]
    public async Task Keys_are_scoped_to_their_list_and_a_duplicate_leaves_the_page_right()
    {
        string[] items = ["a1", "b1"];
        await OpenAsync(() => $"<ul>{List()}</ul><ol>{List()}</ol>");

        await ChangeAsync(() => items = ["b2", "a2", "b3"]);
        Assert.Equal("b2,a2,b3,b2,a2,b3", await EvaluateAsync(Rows));

        await ChangeAsync(() => items = ["b4"]);
        Assert.Equal("b4,b4", await EvaluateAsync(Rows));
        Assert.Contains(App.Logs.Problems, entry => entry.Message.Contains("'b'", StringComparison.Ordinal));

        Html List() => Html.Each(items, item => item[0], item => $"<li>{item}</li>");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_moved_row_keeps_its_node_focus_caret_and_hook(bool hasMoveBefore)
    {
        int[] rows = [1, 2, 3];
        await Page.AddInitScriptAsync($$"""
            window.Hooks = { Row: { mounted() { window.mounts = (window.mounts ?? 0) + 1 } } };
            {{(hasMoveBefore ? "" : "delete Element.prototype.moveBefore")}}
            """);
        await OpenAsync(() => $"""<ul>{Html.Each(rows, row => row, row => $""" <li live-hook="Row">{row}<input id="i{row}" live-blur="one"></li> """)}</ul>""");
        await Page.FillAsync("#i1", "draft");
        await Page.Keyboard.PressAsync("ArrowLeft");

        await ChangeAsync(() => rows = [2, 3, 1]);

        Assert.Equal("2,3,1", await EvaluateAsync(Rows));
        Assert.Equal("draft,4,3", await EvaluateAsync("[document.activeElement.value, document.activeElement.selectionStart, mounts]"));
        await ExpectEventsAsync();
    }

    [Fact]
    public async Task What_a_script_set_survives_and_ignore_covers_only_its_subtree()
    {
        var state = "a";
        await OpenAsync(() => $"""
            <p class="box {state}" title="{state}">{state}</p>
            <div live-update="ignore" data-state="{state}"><b class="{state}">{state}</b></div><u>{state}</u>
            """);
        await Page.EvaluateAsync("() => { const p = document.querySelector('p'); p.classList.replace('box', 'mine'); p.dataset.mine = 1 }");

        await ChangeAsync(() => state = "b");
        await ChangeAsync(() => state = "c");

        Assert.Equal(
            """<p class="mine c" title="c" data-mine="1">c</p><div live-update="ignore" data-state="c"><b class="a">a</b></div><u>c</u>""",
            await EvaluateAsync("[...document.querySelector('main').children].map(child => child.outerHTML).join('')"));
    }

    [Theory]
    [InlineData("attribute")]
    [InlineData("element")]
    public async Task A_modal_dialog_that_the_server_closes_leaves_the_page_usable(string removed)
    {
        var isOpen = true;
        await OpenAsync(() => $"""
            {Html.If(isOpen || removed == "attribute", $"""<dialog open="{isOpen}">Hello</dialog>""")}<button live-click="one">a</button>
            """);
        await Page.EvaluateAsync("() => { const dialog = document.querySelector('dialog'); dialog.close(); dialog.showModal() }");

        await ChangeAsync(() => isOpen = false);
        await Page.ClickAsync("button");

        await ExpectEventsAsync("one");
    }

    [Theory]
    [InlineData("document.querySelector('li').remove()")]
    [InlineData("document.body.append(document.querySelector('li'))")]
    [InlineData("document.querySelector('ul').normalize()")]
    [InlineData("document.querySelector('ul').replaceWith(document.querySelector('ul').cloneNode(true))")]
    public async Task A_page_that_a_script_has_altered_is_resynchronised_and_patched_again(string alteration)
    {
        int[] rows = [1, 2, 3];
        await OpenAsync(() => $"<input><details><summary>More</summary></details><ul>{Html.Each(rows, row => row, row => $" <li>{row}</li> ")}</ul>");
        await Page.ClickAsync("summary");
        await Page.FillAsync("input", "draft");
        await EvaluateAsync(alteration);

        await ChangeAsync(() => rows = [3]);
        await Expect("ul").ToHaveTextAsync("3");
        await RoundTripAsync();
        await ChangeAsync(() => rows = [4, 3]);

        Assert.Equal("4,3", await EvaluateAsync(Rows));
        Assert.Equal("draft,true,", await EvaluateAsync("[document.activeElement.value, document.querySelector('details').open, document.activeElement.id]"));
        Assert.Equal(1, Resyncs);
    }

    [Fact]
    public async Task Markup_that_the_parser_restructures_is_reported_once_and_kept_right()
    {
        int[] rows = [1, 2];
        var feed = new LiveStream();
        await OpenAsync(() => $"""
            <table>{Html.Each(rows, row => row, row => $"<tr><td>{row}</td></tr>")}</table>{Html.Component<Counter>("a")}<ul>{feed}</ul>
            """);
        await Wait.UntilAsync(() => Warnings.Any());

        await ChangeAsync(() => (rows = [3, 2, 1]).ToList().ForEach(row => feed.Append($"""<li id="m{row}">{row}</li>""")));
        await Page.ClickAsync("button");
        await ChangeAsync(() => feed.Remove("m2"));

        await Expect("tbody > tr").ToHaveTextAsync(["3", "2", "1"]);
        await Expect("button").ToHaveTextAsync("1");
        Assert.Equal("3,1", await EvaluateAsync(Rows));
        Assert.Contains("<tr><td>{…}</td></tr>", Assert.Single(Warnings));
        Assert.Equal(1, Resyncs);
    }

    [Fact]
    public async Task Raw_markup_is_morphed_so_that_focus_and_input_stay()
    {
        var markup = """<h1>One</h1><input name="a"><input name="b">""";
        await OpenAsync(() => $"<p>Before</p>{Html.Raw(markup)}<p>After</p>");
        await Page.FillAsync("[name=b]", "draft");

        await ChangeAsync(() => markup = """<p>New</p><h1>Two</h1><input name="b" class="wide"><input name="c">""");

        await Expect("main").ToHaveTextAsync("BeforeNewTwoAfter");
        await Expect("[name=b].wide:focus").ToHaveValueAsync("draft");
        await Expect("[name=c]").ToHaveValueAsync("");
        await Expect("main [id]").ToHaveCountAsync(0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_stream_inserts_updates_removes_and_keeps_to_its_limit(bool fillsItsElement)
    {
        var feed = new LiveStream(limit: 3);
        feed.Append(Row("a", "1"));
        await OpenAsync(() => fillsItsElement ? $"<ul>{feed}</ul>" : (Html)$"<ul> <p>Top</p> {feed} <p>End</p> </ul>");
        await Page.FillAsync("#a input", "draft");

        await ChangeAsync(() =>
        {
            feed.Append(Row("b", "2"));
            feed.Update(Row("a", "1!"));
            feed.Update(Row("absent", "0"));
            feed.Prepend(Row("c", "3"));
        });
        Assert.Equal("3,1!,2", await EvaluateAsync(Rows));
        await Expect("#a input:focus").ToHaveValueAsync("draft");

        await ChangeAsync(() => feed.Append(Row("d", "4")));
        await ChangeAsync(() => feed.Remove("b"));
        Assert.Equal("1!,4", await EvaluateAsync(Rows));

        await ChangeAsync(feed.Clear);
        await Expect("ul").ToHaveTextAsync(fillsItsElement ? "" : "Top End");

        static Html Row(string id, string text) => $"""<li id="{id}">{text}<input></li>""";
    }

    [Theory]
    [InlineData("append", "a2,b1,c1")]
    [InlineData("prepend", "b1,c1,a2")]
    public async Task A_growing_element_adds_new_rows_and_updates_known_ones(string how, string expected)
    {
        string[] batch = ["a1"];
        await OpenAsync(() => how == "append" ? $"""<ul live-update="append"> {List()} </ul>""" : (Html)$"""<ul live-update="prepend">{List()}</ul>""");

        await ChangeAsync(() => batch = ["b1", "c1"]);
        await ChangeAsync(() => batch = []);
        await ChangeAsync(() => batch = ["a2"]);

        Assert.Equal(expected, await EvaluateAsync(Rows));

        Html List() => Html.Each(batch, item => item[0], item => $"""<li id="{item[0]}">{item}</li>""");
    }

    [Fact]
    public async Task An_event_goes_to_its_component_and_one_from_a_removed_component_to_no_one()
    {
        string[] keys = ["a", "b"];
        await OpenAsync(
            () => $"""<a live-click="two">Remove</a>{Html.Each(keys, key => key, key => Html.Component<Counter>(key))}""",
            _ => keys = ["b"]);
        await Page.Locator("button").Last.ClickAsync();
        await Expect("button").ToHaveTextAsync(["0", "1"]);

        HoldAnswers();
        await Page.ClickAsync("a");
        await Page.Locator("button").First.ClickAsync();
        await AnswerAsync();
        await ExpectEventsAsync("two");
        await Expect("button").ToHaveTextAsync(["1"]);

        await ChangeAsync(() => keys = ["a", "b"]);
        await Page.Locator("button").First.DblClickAsync();
        await Expect("button").ToHaveTextAsync(["2", "1"]);
    }

    [Fact]
    public async Task A_stream_loses_no_row_to_a_resync()
    {
        var (feed, count) = (new LiveStream(), 0);
        await OpenAsync(() => $"<p>{count}</p><ul>{feed}</ul>");
        await EvaluateAsync("document.querySelector('p').remove()");

        await ChangeAsync(() => feed.Append($"""<li id="m{++count}">Row</li>"""));

        await Expect("main > *").ToHaveTextAsync(["1", "Row"]);
    }
}
