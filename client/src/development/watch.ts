// `dotnet watch` adds a script to each page, which reloads it after every edit.

export function followDotnetWatch(reloadWithState: () => void): void {
  if (!document.querySelector('script[src*="aspnetcore-browser-refresh"]')) return;
  const page = window as { Blazor?: object; navigation?: EventTarget };

  // After a hot reload the server updates the page. That script's only sign to leave a page alone is this global.
  page.Blazor ??= {};

  // After a restart it reloads regardless, so kept state and input go along. The browser's own reload button raises no
  // such event, and still starts afresh.
  page.navigation?.addEventListener("navigate", (event) => {
    if ((event as { navigationType?: string }).navigationType === "reload") reloadWithState();
  });
}
