import { closest, findAll } from "../dom/elements";
import { listen } from "../dom/events";
import { words } from "../dom/text";
import type { Trigger } from "./trigger";

/** `live-keydown` and `live-keyup`, on an element or the window. */
export function bindKeys(trigger: Trigger): void {
  for (const kind of ["keydown", "keyup"] as const) {
    listen(kind, (event) => {
      const { key, code, altKey: alt, ctrlKey: ctrl, shiftKey: shift, metaKey, repeat, target } = event;
      // Autofill raises events without a key, and Enter during composition only picks a candidate.
      if (!key || event.isComposing) return;
      const meta = { key: { key, code, alt, ctrl, shift, meta: metaKey, repeat } };
      const wantsKey = (element: Element) => {
        const keys = words(element.getAttribute("live-key")?.toLowerCase());
        return !keys.length || keys.includes(key === " " ? "space" : key.toLowerCase());
      };

      const bound = `[live-${kind}]`;
      let element = closest(target, bound);
      while (element && !wantsKey(element)) element = closest(element.parentNode, bound);
      if (element) trigger(element, kind, { meta, source: target as Element });
      for (const other of findAll(`[live-window-${kind}]`).filter(wantsKey))
        trigger(other, `window-${kind}`, { kind, meta });
    });
  }
}
