import { saveCaret } from "../dom/caret";
import { closest } from "../dom/elements";
import { isDeliberate, type PatchObserver } from "./changes";

/** Gives focus back where a move took it away, and honours `autofocus` on what the user's own event brought. */
export function keepFocus(): PatchObserver {
  let focused: HTMLElement | null;
  let restoreCaret: (() => void) | null;
  return {
    starting() {
      focused = document.activeElement as HTMLElement | null;
      restoreCaret = focused && saveCaret(focused);
    },
    patched() {
      if (focused?.isConnected && focused !== document.body && document.activeElement === document.body) {
        focused.focus({ preventScroll: true });
        restoreCaret?.();
      }
    },
    selector: "[autofocus]",
    found(element, isNew, cause) {
      if (!isNew || !isDeliberate(cause)) return;
      if (!closest(document.activeElement, ":read-write,select,[autofocus]")) element.focus();
    },
  };
}
