using System.Security.Cryptography;

namespace Tandem.Browser.Tests.Uploads;

internal sealed partial class Attachments : LiveView
{
    private LiveUpload files = null!;

    [Keep] private string saved = "";
    [Keep] private int clicks;
    [Keep] private bool isReviewing;

    protected internal override ValueTask MountAsync()
    {
        files = new("files") { Accept = ".bin", MaxFiles = 2, MaxBytes = 2_000_000, Required = true, UploadOnPick = Params.Get("pick", false) };
        return default;
    }

    [LiveEvent] private void Click() => clicks++;

    [LiveEvent] private void Review() => isReviewing = !isReviewing;

    [LiveEvent]
    private Task Save(string? note) => files.ConsumeAsync(async entry =>
    {
        await using var content = entry.OpenRead();
        saved += $"{note} {entry.Name} {Convert.ToHexString(await SHA256.HashDataAsync(content))};";
    });

    protected override Html Render() => $"""
        <form live-submit="save" live-drop>
          {(isReviewing ? Html.Empty : files.Input())}
          <input name="note">
          <button id="save" live-disable-with="Saving">Save</button>
        </form>
        <ul>{Html.Each(files.Entries, entry => entry.Id, entry => $"""
            <li><span>{entry.Name} {entry.Error?.ToString() ?? $"{entry.Progress}%"}</span>
            <button class="cancel" live-click="$upload-cancel" live-value-id="{entry.Id}">Cancel</button>
            <button class="retry" live-click="$upload-retry" live-value-id="{entry.Id}">Retry</button></li>
            """)}</ul>
        <button id="click" live-click="click">{clicks}</button>
        <button id="review" live-click="review">Review</button>
        <output>{saved}</output>
        """;
}
