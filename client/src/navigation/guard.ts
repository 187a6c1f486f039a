import { closest, contains, findAll } from "../dom/elements";
import { listen } from "../dom/events";
import { words } from "../dom/text";
import { formOf, isSame, stateOf } from "../fields/controls";
import type { Page } from "../views/page";

/** Whether a link's visit, or without a link a move in history, may go ahead. */
export type MayLeave = (link?: Element) => boolean;

/** `live-guard`: asks before a live link, a move in history or the end of the document loses unsaved input. */
export function bindGuard({ context, fields, reloader }: Pick<Page, "context" | "fields" | "reloader">): MayLeave {
  const { edits } = fields;
  /** The time of the last edit that the user has agreed to lose. */
  let releasedAt: number | undefined;
  let submitted: SubmitEvent | undefined;

  const question = (sentForm?: unknown): string | undefined => {
    if (releasedAt === edits.now) return undefined;
    const changed = edits.fields.filter((field) => !isSame(stateOf(field), edits.of(field)?.base));
    const guard = [...changed, ...findAll<HTMLInputElement>("input[type=file]").filter(holdsFiles)]
      .map((field) => closest(field, "[live-guard]") ?? closest(formOf(field), "[live-guard]"))
      .find((guard) => guard?.isConnected && !contains(guard, sentForm) && !guard.hasAttribute("live-trigger-action"));
    return guard ? guard.getAttribute("live-guard") || "Discard your changes?" : undefined;
  };

  const beforeUnload = (event: Event) => {
    const sentForm = submitted && !submitted.defaultPrevented ? submitted.target : undefined;
    submitted = undefined;
    // Tandem's own reload takes the input along.
    if (!reloader.isReloading && question(sentForm)) event.preventDefault();
  };
  // Some browsers keep a page with this listener out of the back-forward cache, so only one with a guard gets it.
  context.changes.observe({ selector: "[live-guard]", found: () => listen("beforeunload", beforeUnload) });
  listen("submit", (event) => (submitted = event));
  addEventListener("live:navigated", () => (releasedAt = undefined));

  return (link) => {
    const text = closest(link, "[live-ignore-guard]") ? undefined : question();
    if (!text) return true;
    if (!confirm(text)) return false;
    // The visit may end in a new document, which must not ask again.
    releasedAt = edits.now;
    return true;
  };
}

/** An upload's input is emptied after each pick, and its attribute lists the files after two words of its own. */
const holdsFiles = (input: HTMLInputElement): boolean =>
  !!input.files?.length || words(input.getAttribute("live-upload")).length > 2;
