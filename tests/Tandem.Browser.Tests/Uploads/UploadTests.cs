using System.Security.Cryptography;
using Microsoft.Playwright;
using Tandem.Browser.Tests.Support;

namespace Tandem.Browser.Tests.Uploads;

public sealed class UploadTests : BrowserTest
{
    private const string Chunks = "**/_tandem/upload";

    private static readonly FilePayload Large = File("large.bin", 1_500_000);
    private static readonly FilePayload Small = File("small.bin", 10);

    [Fact]
    public async Task A_second_pick_adds_to_the_first_and_the_limits_judge_the_entries()
    {
        await OpenAsync();
        Assert.False(await IsValidAsync());

        await PickAsync(Large);
        await PickAsync(File("wrong.txt", 1), Small, File("third.bin", 1));

        await Expect("li span").ToHaveTextAsync(["large.bin 0%", "wrong.txt NotAccepted", "small.bin 0%", "third.bin TooMany"]);
        Assert.True(await IsValidAsync());
        await Page.ClickAsync("#save");
        await Expect("output").ToHaveTextAsync(Saved("", Large) + Saved("", Small));
        Assert.False(await IsValidAsync());
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("return")]
    [InlineData("restart")]
    public async Task Files_outlive_their_input_in_a_review_step(string meanwhile)
    {
        var app = await OpenAsync();
        await PickAsync(Large, Small);
        await Page.ClickAsync("#review");
        await Expect("[type=file]").ToHaveCountAsync(0);
        await Page.ClickAsync("li:first-child .cancel");
        await Expect("li span").ToHaveTextAsync(["small.bin 0%"]);

        if (meanwhile == "return")
        {
            await Page.ClickAsync("#review");
        }
        else if (meanwhile == "restart")
        {
            await Page.ClickAsync("#click");
            await Expect("#click").ToHaveTextAsync("1");
            await app.StopAsync();
            await Expect("body").ToHaveClassAsync("live-disconnected");
            Own(await TestApp.StartAsync(app => app.MapLive<Attachments>("/"), port: app.Url.Port));
        }

        await Page.ClickAsync("#save");

        await Expect("output").ToHaveTextAsync(Saved("", Small));
    }

    [Fact]
    public async Task A_submit_right_after_the_pick_waits_for_the_file()
    {
        await OpenAsync();

        await Page.EvaluateAsync("""
            () => {
              const picked = new DataTransfer();
              picked.items.add(new File([], "empty.bin"));
              const input = document.querySelector("[type=file]");
              input.files = picked.files;
              input.dispatchEvent(new Event("change", { bubbles: true }));
              input.form.requestSubmit();
            }
            """);

        await Expect("output").ToHaveTextAsync(Saved("", File("empty.bin", 0)));
    }

    [Fact]
    public async Task A_dropped_file_uploads_on_pick()
    {
        await OpenAsync("/?pick=true");
        var dragged = await Page.EvaluateHandleAsync("""
            () => { const dragged = new DataTransfer(); dragged.items.add(new File(["abc"], "dropped.bin")); return dragged; }
            """);
        await PickAsync(Small);
        await Expect("li span").ToHaveTextAsync("small.bin 100%");

        await Page.DispatchEventAsync("form", "dragover", new { dataTransfer = dragged });
        await Expect("form").ToHaveClassAsync("live-dragging");
        await Page.DispatchEventAsync("form", "drop", new { dataTransfer = dragged });

        await Expect("li span").ToHaveTextAsync(["small.bin 100%", "dropped.bin 100%"]);
        await Expect("form").Not.ToHaveClassAsync("live-dragging");
    }

    [Fact]
    public async Task A_cancelled_file_shows_its_error_unlocks_the_form_and_can_be_tried_again()
    {
        AllowError("(upload)");
        await OpenAsync();
        await Page.RouteAsync(Chunks, route => route.Request.Headers["tandem-offset"] == "0" ? route.ContinueAsync() : Task.CompletedTask);
        await PickAsync(Large);
        await Page.FillAsync("[name=note]", "typed");

        await Page.ClickAsync("#save");
        await Expect("li span").ToHaveTextAsync("large.bin 4%");
        await Page.ClickAsync("#click");
        await Expect("#click").ToHaveTextAsync("1");
        await Expect("#save").ToHaveTextAsync("Saving");
        await Page.ClickAsync(".cancel");

        await Expect("li span").ToHaveTextAsync("large.bin Cancelled");
        await Expect("#save").ToHaveTextAsync("Save");
        await Expect("output").ToBeEmptyAsync();
        await Page.UnrouteAsync(Chunks);
        await Page.ClickAsync(".retry");
        await Expect("li span").ToHaveTextAsync("large.bin 0%");
        await Page.ClickAsync("#save");
        await Expect("output").ToHaveTextAsync(Saved("typed", Large));
    }

    [Fact]
    public async Task A_failed_file_is_tried_again_by_the_next_submit()
    {
        AllowError("(upload)");
        await OpenAsync();
        await Page.RouteAsync(Chunks, route => route.FulfillAsync(new() { Status = 410 }));
        await PickAsync(Small);

        await Page.ClickAsync("#save");
        await Expect("li span").ToHaveTextAsync("small.bin Interrupted");
        await Page.UnrouteAsync(Chunks);
        await Page.ClickAsync("#save");

        await Expect("output").ToHaveTextAsync(Saved("", Small));
    }

    [Fact]
    public async Task An_upload_goes_on_after_lost_chunks()
    {
        await OpenAsync();
        var chunks = 0;
        await Page.RouteAsync(Chunks, route => ++chunks is 2 or 4 ? route.AbortAsync() : route.ContinueAsync());

        await PickAsync(Large);
        await Page.ClickAsync("#save");

        await Expect("output").ToHaveTextAsync(Saved("", Large));
    }

    [Fact]
    public async Task Picked_files_are_uploaded_again_after_a_restart()
    {
        var first = await OpenAsync("/?pick=true");
        await PickAsync(Large);
        await Expect("li span").ToHaveTextAsync("large.bin 100%");
        var before = await Page.GetAttributeAsync("[type=file]", "live-upload");

        await first.StopAsync();
        Own(await TestApp.StartAsync(app => app.MapLive<Attachments>("/"), port: first.Url.Port));
        await Expect("[type=file]").Not.ToHaveAttributeAsync("live-upload", before!);

        await Expect("li span").ToHaveTextAsync("large.bin 100%");
        await Page.ClickAsync("#save");
        await Expect("output").ToHaveTextAsync(Saved("", Large));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Files_arrive_with_a_post_when_there_is_no_connection(bool hasScript)
    {
        var app = Own(await TestApp.StartAsync(app => app.MapLive<Attachments>("/").WithHttpOnly(hasScript)));
        var page = await (await NewContextAsync(new() { JavaScriptEnabled = hasScript })).NewPageAsync();
        await page.GotoAsync(app.At());

        await page.SetInputFilesAsync("[type=file]", [File("huge.bin", 2_000_001), Large]);
        await page.FillAsync("[name=note]", "after the files");
        await page.ClickAsync("#save");

        await Expect(page.Locator("output")).ToHaveTextAsync(Saved("after the files", Large));
        await Expect(page.GetByText(hasScript ? "huge.bin TooLarge" : "huge.bin: The file is larger than 1.9 MB.")).ToBeVisibleAsync();
    }

    private static FilePayload File(string name, int size)
    {
        var bytes = new byte[size];
        new Random(size).NextBytes(bytes);
        return new() { Name = name, MimeType = "application/octet-stream", Buffer = bytes };
    }

    private static string Saved(string note, FilePayload file) => $"{note} {file.Name} {Convert.ToHexString(SHA256.HashData(file.Buffer))};";

    private Task<bool> IsValidAsync() => Page.EvaluateAsync<bool>("document.forms[0].checkValidity()");

    private Task PickAsync(params FilePayload[] files) => Page.SetInputFilesAsync("[type=file]", files);

    private async Task<TestApp> OpenAsync(string path = "/")
    {
        var app = Own(await TestApp.StartAsync<Attachments>());
        await Page.GotoAsync(app.At(path));
        await ConnectedAsync(Page);
        return app;
    }
}
