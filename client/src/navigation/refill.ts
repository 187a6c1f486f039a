import { listen } from "../dom/events";
import { timingOfLoad } from "../dom/loading";
import { readStored, store } from "../dom/storage";
import { type Field, formOf } from "../fields/controls";
import { areFor, readDrafts, type StoredDrafts, storeDrafts } from "../fields/drafts";
import type { Page } from "../views/page";
import type { Entries } from "./entries";

type Needs = Pick<Page, "fields" | "recovery" | "reloader" | "observers" | "user">;
type Left = [entry: number, drafts: StoredDrafts];

const STORAGE_KEY = "tandem-drafts";
const MOST_ENTRIES = 10;

/**
 * Refills fields when the user comes back from another document. The browser does that only for forms that are just as
 * its first response had them, which a live page's seldom are.
 */
export function refillAfterBack(page: Needs, entries: Entries): void {
  const { fields, recovery, reloader, observers } = page;
  const read = () => readStored<Left[]>(STORAGE_KEY) ?? [];
  const isReturn = timingOfLoad()?.type === "back_forward";
  const [, drafts] = (isReturn && read().find(([entry]) => entry === entries.current)) || [];

  observers.push({
    started: (_, isLate) => isLate || entries.stamp(),
    joined({ root }, isFirst) {
      if (drafts && isFirst && areFor(drafts, page.user)) recovery.restore(root, readDrafts(fields, root, drafts));
    },
    signedOut: () => store(STORAGE_KEY, undefined),
  });

  listen("pagehide", () => {
    // A reload takes the input along by itself, or must not.
    const now = reloader.isReloading ? {} : storeDrafts(fields, mayBeRefilled);
    const left = read().filter(([entry]) => entry !== entries.current);
    if (Object.keys(now.fields ?? {}).length) left.push([entries.current, { ...now, user: page.user }]);
    store(STORAGE_KEY, left.length ? left.slice(-MOST_ENTRIES) : undefined);
  });
}

/** As in a browser, `autocomplete="off"` opts out. So do the hints that name a secret. */
function mayBeRefilled(field: Field): boolean {
  const hint = field.getAttribute("autocomplete") ?? formOf(field)?.getAttribute("autocomplete") ?? "";
  return !/^off$|password|one-time-code|\bcc-/i.test(hint);
}
