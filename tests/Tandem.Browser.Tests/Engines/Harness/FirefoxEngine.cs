namespace Tandem.Browser.Tests.Engines;

/// <summary>The machine's own Firefox, headless, with a fresh profile. Playwright can drive only its own builds.</summary>
[CollectionDefinition]
public sealed class FirefoxEngine : Engine, ICollectionFixture<FirefoxEngine>
{
    // With no name lookups, nothing that is left on can reach further than the test's loopback address.
    private const string Preferences = """
        user_pref("network.dns.disabled", true);
        user_pref("network.trr.mode", 5);
        user_pref("network.proxy.type", 0);
        user_pref("network.captive-portal-service.enabled", false);
        user_pref("network.connectivity-service.enabled", false);
        user_pref("app.normandy.enabled", false);
        user_pref("extensions.update.enabled", false);
        user_pref("extensions.getAddons.cache.enabled", false);
        user_pref("media.gmp-manager.updateEnabled", false);
        user_pref("dom.push.connection.enabled", false);
        user_pref("dom.ipc.processPrelaunch.enabled", false);
        user_pref("datareporting.policy.dataSubmissionEnabled", false);
        user_pref("datareporting.healthreport.uploadEnabled", false);
        user_pref("browser.region.network.url", "");
        user_pref("browser.safebrowsing.malware.enabled", false);
        user_pref("browser.safebrowsing.phishing.enabled", false);
        user_pref("browser.newtabpage.enabled", false);
        user_pref("browser.newtab.preload", false);
        user_pref("browser.aboutwelcome.enabled", false);
        user_pref("browser.preonboarding.enabled", false);
        user_pref("browser.shell.checkDefaultBrowser", false);
        user_pref("browser.startup.homepage_override.mstone", "ignore");
        user_pref("focusmanager.testmode", true);
        user_pref("fission.autostart", false);
        user_pref("marionette.port", 0);
        """;

    protected override async Task<ITab> StartAsync()
    {
        var executable = Require("firefox-esr", "firefox-esr", "firefox", "firefox.exe");
        var firefox = Own(new BrowserProcess());
        await File.WriteAllTextAsync(Path.Combine(firefox.Home, "user.js"), Preferences);
        firefox.Start(executable, ["--headless", "--no-remote", "--marionette", "--profile", firefox.Home], ("MOZ_CRASHREPORTER_DISABLE", "1"));

        var (portFile, port) = (Path.Combine(firefox.Home, "MarionetteActivePort"), 0);
        await firefox.ReadyAsync(() => File.Exists(portFile) && int.TryParse(File.ReadAllText(portFile), out port));
        var marionette = Own(new Marionette());
        await marionette.ConnectAsync(port);
        await marionette.SendAsync("NewSession", new { });
        return new WebDriverTab(command => marionette.SendAsync(command.Name, command.Parameters));
    }
}
