namespace TandemApp;

internal static class Layouts
{
    /// <summary>Renders once per request.</summary>
    public static Html Document(LivePage page) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta name="viewport" content="width=device-width, initial-scale=1">
          <title>{page.Title}</title>
          <link rel="icon" href="data:,">
          <link rel="stylesheet" href="{page.AssetUrl("app.css")}">
          <script type="module" async src="{page.ScriptUrl}"></script>
        </head>
        <body>{page.Content}</body>
        </html>
        """;

    /// <summary>Renders with each view, and stays in place between them.</summary>
    public static Html Site(LivePage page) => $"""
        <header>
          <strong>TandemApp</strong>
          <nav>
            <a href="{page.Href("/")}" live-navigate aria-current="{page.Current("/")}">Home</a>
            <a href="{page.Href("/sign-up")}" live-navigate aria-current="{page.Current("/sign-up")}">Sign up</a>
          </nav>
        </header>
        <main>
          <div role="status">{Html.Each(page.Flash, flash => flash.Key, flash => $"""
            <p class="flash">{flash.Value}<button live-click="$dismiss" aria-label="Dismiss">×</button></p>
            """)}</div>
          {page.Content}
        </main>
        """;
}
