import { isElement, matches } from "../dom/elements";
import type { Page } from "../views/page";

const MODAL = "dialog[live-modal]";

/** `live-modal`: a dialog is shown as a modal for as long as the server renders its `open`. */
export function bindDialogs({ context, fields }: Pick<Page, "context" | "fields">, mute: (event: Event) => void): void {
  const { attributes, changes } = context;
  /** Their `close` events are yet to come, and are no news to the server. */
  const closedByServer = new WeakSet<EventTarget>();
  /** Each with what had the focus before it opened. */
  const modals = new Map<HTMLDialogElement, HTMLElement | null>();

  const show = (dialog: HTMLDialogElement) => {
    modals.set(dialog, document.activeElement as HTMLElement | null);
    // Unlike `close`, this raises no event.
    dialog.removeAttribute("open");
    dialog.returnValue = "";
    dialog.showModal();
  };
  const showIfOpen = (dialog: HTMLDialogElement) => matches(dialog, `${MODAL}[open]:not(:modal)`) && show(dialog);

  changes.observe({
    attributeChanged(element, name) {
      if (name === "open" && matches(element, "dialog:not([open])")) closedByServer.add(element);
    },
    applied() {
      for (const [dialog, opener] of modals) {
        if (dialog.isConnected) {
          // In some browsers, a dialog that is moved stops being modal.
          showIfOpen(dialog);
        } else {
          modals.delete(dialog);
          // The browser gives the focus back only when a dialog closes.
          if (dialog.open && document.activeElement === document.body) opener?.focus({ preventScroll: true });
        }
      }
    },
    selector: MODAL,
    found: (dialog) => showIfOpen(dialog as HTMLDialogElement),
  });

  addEventListener("close", (event) => closedByServer.delete(event.target as EventTarget) && mute(event), true);

  // The server has heard that the user closed it, and still has it open.
  addEventListener("live:done", ({ target }) => {
    if (!isElement(target) || !matches(target, `${MODAL}[live-on-close]:not([open])`)) return;
    const isUndecided = fields.messages.unanswered.some(({ element }) => element === target);
    if (!isUndecided && attributes.rendered(target, "open") !== null) show(target as HTMLDialogElement);
  });
}
