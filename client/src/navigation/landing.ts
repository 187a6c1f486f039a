import { closest, findAll, matches } from "../dom/elements";
import { type Cause, isDeliberate } from "../rendering/changes";

/** Where the reader starts on a new page, in order of preference. */
const STARTS = [":target", "[autofocus]", "main h1", "h1", "main"];

/** Time for screen readers to notice a new live region, whose first text they would not read. */
const REGION_DELAY = 100;
/** After this it goes, so that a reader does not come across it at the end of the page. */
const REGION_LIFE = 5000;

/**
 * Notes where the focus is before a view is replaced. The returned function brings the keyboard and screen readers to
 * the new view, as loading a document would.
 */
export function prepareLanding(root: Element, cause?: Cause): () => void {
  const focused = document.activeElement;
  // A dialog that goes gives the focus back to its opener, which the new view has not chosen.
  const wasInDialog = !!closest(focused, "dialog");
  return () => {
    const active = document.activeElement;
    const isClaimed = active !== focused && active !== document.body && !wasInDialog;
    const isTyping = !isDeliberate(cause) && closest(active, ":read-write");
    if (!isClaimed && !isTyping) {
      // A root with `display: contents` can't take the focus.
      [...STARTS.flatMap((selector) => findAll(selector, root)), root, document.body].some(takeFocus);
    }
    // A heading is read out when it gets the focus.
    if (document.activeElement === focused || !closest(document.activeElement, "h1")) announce(document.title);
  };
}

function takeFocus(element: Element): boolean {
  const target = element as HTMLElement;
  const needsIndex = target.tabIndex < 0 && !matches(target, "[tabindex],[contenteditable]");
  const restore = () => needsIndex && target.removeAttribute("tabindex");
  if (needsIndex) target.tabIndex = -1;
  target.focus({ preventScroll: true });
  const hasFocus = document.activeElement === target;
  if (hasFocus) target.addEventListener("blur", restore, { once: true });
  else restore();
  return hasFocus;
}

function announce(text: string): void {
  const region = document.createElement("live-announcer");
  region.setAttribute("aria-live", "assertive");
  region.style.cssText = "position:fixed;top:0;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)";
  document.querySelector("live-announcer")?.remove();
  document.body.append(region);
  setTimeout(() => (region.textContent = text), REGION_DELAY);
  setTimeout(() => region.remove(), REGION_LIFE);
}
