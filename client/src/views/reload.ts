import { backoff } from "../connection/backoff";
import { contains } from "../dom/elements";
import { pathOf } from "../dom/loading";
import { readStored, store } from "../dom/storage";
import { fieldsByKey, type StoredDrafts } from "../fields/drafts";
import type { SavedView } from "./view";

/** What the user would lose by a reload. */
export interface PageState extends StoredDrafts {
  views?: SavedView[];
  focus?: [key: string, start: number | null, end: number | null];
}

/** Written by one release and read by the next. */
interface SavedPage extends PageState {
  version: 1;
  url: string;
  time: number;
  /** How many reloads in a row have led here. */
  count: number;
}

const STORAGE_KEY = "tandem";
const MOST_RELOADS = 3;
const SAVED_FOR = 300_000;
/** How long a navigation that has begun may take to replace the document. */
const LEAVING_FOR = 10_000;

/** Reloads the page, which a deploy or a refused join calls for, and carries its state across. */
export class Reloader {
  /** What the last document left for this one. */
  readonly carried?: PageState;
  isReloading = false;

  #count = 0;
  #leavingUntil = 0;

  constructor() {
    const saved = readStored<SavedPage>(STORAGE_KEY);
    const isFresh = saved?.version === 1 && Date.now() - saved.time <= SAVED_FOR;
    if (isFresh && saved.url === pathOf()) {
      this.carried = saved;
      this.#count = saved.count;
    }
    // At another URL, such as a login page, the user may be on their way back.
    if (this.carried || !isFresh) store(STORAGE_KEY, undefined);
    this.#watchLeaving();
  }

  /** The page works, so a later reload starts a new count. */
  recovered(): void {
    this.#count = 0;
  }

  /** Returns false, and does nothing, if reloading has not helped the last few times. */
  reload(stateOfPage: () => PageState): boolean {
    const count = this.#count;
    if (this.isReloading || count >= MOST_RELOADS) return this.isReloading;
    this.isReloading = true;
    // Saved as late as can be, since the user goes on typing while the next document loads.
    addEventListener("pagehide", () => {
      const saved: SavedPage = { version: 1, url: pathOf(), time: Date.now(), count: count + 1, ...stateOfPage() };
      store(STORAGE_KEY, saved);
    });
    setTimeout(() => location.reload(), Math.max(this.#leavingUntil - Date.now(), count ? backoff(count + 1) : 0));
    return true;
  }

  /** A post to a login or logout endpoint ends this page's connection, and a reload must not cancel that very post. */
  #watchLeaving(): void {
    const leaving = (event: Event & { destination?: { sameDocument: boolean } }) => {
      if (!event.destination?.sameDocument) this.#leavingUntil = Date.now() + LEAVING_FOR;
    };
    // Firefox keeps a page that listens for `beforeunload` out of the back-forward cache, so that is the second choice.
    const { navigation } = window as { navigation?: EventTarget };
    (navigation ?? window).addEventListener(navigation ? "navigate" : "beforeunload", leaving);
  }
}

export function saveFocus(): PageState["focus"] {
  const focused = document.activeElement as HTMLInputElement;
  for (const [key, field] of fieldsByKey()) {
    if (field === focused) return [key, focused.selectionStart, focused.selectionEnd];
  }
  return undefined;
}

export function restoreFocus(root: Element, focus: PageState["focus"]): void {
  if (!focus) return;
  const [key, start, end] = focus;
  const field = fieldsByKey().get(key) as HTMLInputElement | undefined;
  if (!field || !contains(root, field)) return;
  field.focus({ preventScroll: true });
  if (typeof start === "number") field.setSelectionRange(start, end);
}
