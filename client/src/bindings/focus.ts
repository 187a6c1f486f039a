import { findAll, isElement } from "../dom/elements";
import { capture } from "../dom/events";
import type { Changes } from "../rendering/changes";
import type { Trigger } from "./trigger";

/** `live-focus` and `live-blur`, on an element or the window. */
export function bindFocus(trigger: Trigger, changes: Changes): void {
  for (const kind of ["focus", "blur"] as const) {
    capture(kind, ({ target }) => {
      if (changes.isPatching) return;
      if (isElement(target)) trigger(target, kind);
      if (target !== window) return;
      for (const element of findAll(`[live-window-${kind}]`)) trigger(element, `window-${kind}`, { kind });
    });
  }
}
