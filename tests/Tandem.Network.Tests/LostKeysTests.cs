using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Network.Tests;

/// <summary>A restart with other keys, after which nothing that the browser holds can be read.</summary>
public sealed class LostKeysTests : NetworkTest
{
    [Fact]
    public async Task The_page_reloads_with_what_was_typed_and_the_log_says_why()
    {
        await StartAsync();
        await OpenAsync();

        await TypeAndLoseKeysAsync();

        await Page.WaitForFunctionAsync("!window.isFirstDocument");
        await Expect("#echo").ToHaveTextAsync("half done");
        await Expect("#unbound").ToHaveValueAsync("never sent");
        Assert.Contains(App.Logs.Problems, entry => entry.Message.Contains("a page's token that can't be read"));
    }

    [Theory]
    [InlineData("ada", "never sent")]
    [InlineData("bob", "")]
    public async Task After_signing_in_again_only_the_same_user_gets_the_text_back(string user, string expected)
    {
        await StartAsync();
        await Page.GotoAsync(Network.At("/sign-in"));
        await OpenAsync("/private");

        await TypeAndLoseKeysAsync();
        await Page.WaitForURLAsync("**/login*");
        await Page.GotoAsync(Network.At($"/sign-in?name={user}"));
        await OpenAsync("/private");

        await Page.ClickAsync("#add");
        await Expect("#count").ToHaveTextAsync("1");
        await Expect("#unbound").ToHaveValueAsync(expected);
    }

    private async Task TypeAndLoseKeysAsync()
    {
        await Page.EvaluateAsync("window.isFirstDocument = true");
        await Page.FillAsync("#unbound", "never sent");
        await Page.FillAsync("#title", "half done");
        await Expect("#echo").ToHaveTextAsync("half done");
        await GoOfflineAsync();
        await StartAsync(build: builder => builder.Services.AddSingleton<IDataProtectionProvider>(new EphemeralDataProtectionProvider()));
        await GoOnlineAsync();
    }
}
