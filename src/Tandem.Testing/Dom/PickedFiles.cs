using AngleSharp.Dom;

namespace Tandem.Testing.Dom;

/// <summary>The files that a tab has picked, until they have been sent.</summary>
internal sealed class PickedFiles(TestBrowser browser, Tab tab)
{
    private const int ChunkSize = 512 * 1024;

    private readonly Dictionary<string, byte[]> picked = [];
    private readonly HashSet<(LiveRoot Root, int Owner, string? Name)> fields = [];

    public async Task PickAsync(IElement input, string fileName, byte[] content, string contentType)
    {
        if (!input.HasAttribute("live-upload"))
        {
            throw new InvalidOperationException($"This is not the input of a LiveUpload on a live page: {input.OuterHtml}");
        }

        var id = Guid.NewGuid().ToString("N");
        picked[id] = content;
        fields.Add(PlaceOf(input));
        var file = new JsonObject { ["id"] = id, ["name"] = fileName, ["type"] = contentType, ["size"] = content.Length, ["lastModified"] = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() };
        await tab.SendAsync(input, "$upload-pick", new JsonObject { ["field"] = input.GetAttribute("name"), ["files"] = new JsonArray(file) });
        if (await TransferAsync(tab.Document.QuerySelectorAll("[live-upload*=' pick ']")))
        {
            await tab.WaitAsync(() => tab.Document.QuerySelector($"[live-upload*=' {id}:+'], [live-upload*=' {id}:-'], [live-upload*=' {id}:!']") is not null, "The upload never ended.");
        }
    }

    /// <summary>Sends the files that these inputs have tickets for. Returns whether there were any.</summary>
    public async Task<bool> TransferAsync(IEnumerable<IElement> inputs)
    {
        var any = false;
        foreach (var input in inputs)
        {
            if (input.GetAttribute("live-upload") is { } state)
            {
                any |= await TransferAsync(tab.RootOf(input), state);
            }
        }

        return any;
    }

    /// <summary>Sends the files of fields whose input the page no longer shows.</summary>
    public async Task TransferHiddenAsync()
    {
        var shown = tab.Document.QuerySelectorAll("[live-upload]").Select(PlaceOf);
        foreach (var (root, owner, name) in fields.Except(shown).Where(field => picked.Count > 0 && tab.Roots.Contains(field.Root)).ToList())
        {
            if (await root.SendAsync(owner, "$upload-state", new JsonObject { ["field"] = name }, meta: null) is { IsFailure: false } answer)
            {
                await TransferAsync(root, (string)answer.Body!["v"]!);
            }
        }
    }

    private (LiveRoot Root, int Owner, string? Name) PlaceOf(IElement input) => (tab.RootOf(input), tab.RootOf(input).OwnerOf(input), input.GetAttribute("name"));

    private async Task<bool> TransferAsync(LiveRoot root, string state)
    {
        var any = false;
        foreach (var entry in state.Split(' ')[2..])
        {
            if (entry.Split(':') is [var id, { Length: > 1 } ticket] && picked.Remove(id, out var content))
            {
                await SendAsync(root.Base, ticket, content);
                any = true;
            }
        }

        return any;
    }

    private async Task SendAsync(string root, string ticket, byte[] content)
    {
        for (var offset = 0; offset < content.Length; offset += ChunkSize)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, $"{root}upload")
            {
                Content = new ByteArrayContent(content, offset, Math.Min(ChunkSize, content.Length - offset)),
                Headers = { { "Tandem-Ticket", ticket }, { "Tandem-Offset", $"{offset}" } },
            };

            // A refusal shows as the entry's error.
            using var response = await browser.Http.SendAsync(request);
        }
    }
}
