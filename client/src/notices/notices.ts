import type { Failure } from "../connection/protocol";
import { listen, raise } from "../dom/events";
import type { Page } from "../views/page";
import { firstPageData, type NoticeKind } from "../views/updates";

/** How long a page may be out of order before it says so. A resume or a restart usually takes less. */
const PATIENCE = 3000;

// Any rule of the app's wins over `:where`. A constructed sheet passes the strictest Content-Security-Policy.
const STYLES =
  ":where(tandem-notice){position:fixed;inset:auto 1em 1em;display:flex;gap:1em;align-items:center;" +
  "margin:auto;padding:.6em 1em;border:1px solid #d55;border-radius:.5em;box-shadow:0 2px 1em #0004;" +
  "overflow-wrap:anywhere;pointer-events:none}" +
  ":where(tandem-notice[role=status]){inset:1em 1em auto}" +
  ":where(tandem-notice button){flex:none;pointer-events:auto}";

/** Tells the user of a failure, and of a page that stays out of order. */
export class Notices {
  #sheet?: CSSStyleSheet;
  #failure?: HTMLElement;
  /** The element whose event failed, or the document for any other failure. When that is well again, the notice goes. */
  #source?: Node;
  #status?: HTMLElement;
  #timer?: number;

  constructor(page: Pick<Page, "observers">) {
    page.observers.push({ failed: (failure, element) => this.#showFailure(failure, element) });
    listen("live:ok" as "click", ({ target }) => target === this.#source && this.#failure?.remove());
    listen("live:event:$whole" as "click", () => this.#source === document && this.#failure?.remove());
    listen("live:navigated" as "click", () => this.#source && this.#failure?.remove());
  }

  showStatus(status: string): void {
    clearTimeout(this.#timer);
    this.#status?.remove();
    if (status === "connected") return;
    this.#timer = setTimeout(() => {
      this.#status = this.#show(status === "error" ? "stopped" : "disconnected", "status", document.body);
    }, PATIENCE);
  }

  #showFailure({ code, notice }: Failure, element?: Element): void {
    // No later success tells what became of such an event.
    const isUnknown = code === "unknown-outcome";
    this.#source = isUnknown ? undefined : (element ?? document);
    this.#failure?.remove();
    // All that lies outside a modal dialog is inert, to screen readers too.
    const parent = [...document.querySelectorAll(":modal")].pop() ?? document.body;
    this.#failure = this.#show(isUnknown ? "unknown" : "failed", "alert", parent, notice);
  }

  #show(kind: NoticeKind, role: "alert" | "status", parent: Element, text?: string): HTMLElement | undefined {
    const texts = firstPageData()?.notices;
    const message = text ?? texts?.[kind];
    if (!texts || !raise(parent, "notice", { kind, message })) return;
    if (!this.#sheet) {
      this.#sheet = new CSSStyleSheet();
      this.#sheet.replaceSync(STYLES);
      document.adoptedStyleSheets.push(this.#sheet);
    }

    // A popover lies above all else, yet takes no focus and leaves the page usable.
    const notice = Object.assign(document.createElement("tandem-notice"), { role, popover: "manual" });
    notice.setAttribute("kind", kind);
    notice.append(message as string);
    if (role === "alert") {
      const onclick = () => notice.remove();
      notice.append(
        Object.assign(document.createElement("button"), { type: "button", textContent: texts.dismiss, onclick }),
      );
    }
    parent.append(notice);
    notice.showPopover?.();
    return notice;
  }
}
