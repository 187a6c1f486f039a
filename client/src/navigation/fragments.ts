/** A URL's fragment with its `#`. Unlike `hash`, this tells an empty one, which means the top, from none. */
export const fragmentOf = ({ href }: { href: string }): string => /#.*/.exec(href)?.[0] ?? "";

/**
 * Has the browser act on the fragment of the present URL, as after a load: it finds the target by any of its rules,
 * opens what hides it, scrolls there and makes it the `:target`. This adds no entry to the history.
 */
export function followFragment(): void {
  const { href } = location;
  const { state } = history;
  if (!fragmentOf(location)) {
    if (!document.querySelector(":target")) return;
    // Only a fragment that leads nowhere takes `:target` away from the last one's element.
    history.replaceState(state, "", `${href}#tandem-nowhere`);
  }
  location.replace(location.href);
  history.replaceState(state, "", href);
}
