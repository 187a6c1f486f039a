// How far the document has loaded.

const next = (target: EventTarget, type: string): Promise<unknown> =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

export async function documentParsed(): Promise<void> {
  if (document.readyState === "loading") await next(document, "readystatechange");
}

/** Resolves when the document's deferred scripts and modules have run. */
export async function deferredScriptsRan(): Promise<void> {
  if (document.readyState === "complete" || timingOfLoad()?.domContentLoadedEventStart) return;
  // Where the timing is hidden, the first of these may have passed.
  await Promise.race([next(document, "DOMContentLoaded"), next(window, "load")]);
}

/** How and when the browser came to this document. */
export const timingOfLoad = () =>
  performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming | undefined;

/** The path and query of a URL, by default the page's own. */
export const pathOf = (url: { pathname: string; search: string } = location): string => url.pathname + url.search;
