import { closest, findAll } from "../dom/elements";
import { listen } from "../dom/events";
import { metaOf } from "./readings";
import { preventIfAsked, wantsKey } from "./shortcuts";
import type { Trigger } from "./trigger";

/** `live-keydown` and `live-keyup`, on an element or the window. */
export function bindKeys(trigger: Trigger): void {
  for (const kind of ["keydown", "keyup"] as const) {
    listen(kind, (event) => {
      const send = (element: Element, binding: string, source?: Element) => {
        preventIfAsked(element, event);
        trigger(element, binding, { kind, meta: metaOf(event, element), source });
      };

      const bound = `[live-${kind}]`;
      let element = closest(event.target, bound);
      while (element && !wantsKey(element, event)) element = closest(element.parentNode, bound);
      if (element) send(element, kind, event.target as Element);
      for (const other of findAll(`[live-window-${kind}]`)) if (wantsKey(other, event)) send(other, `window-${kind}`);
    });
  }
}
