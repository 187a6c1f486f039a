import { valuesOf } from "../fields/payload";
import type { Changes } from "../rendering/changes";
import type { Trigger } from "./trigger";

/** `live-visible` fires when its element scrolls into view, and again if its values change while it is there. */
export function bindVisibility(trigger: Trigger, changes: Changes): void {
  const watched = new Map<Element, string>();
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) if (isIntersecting) trigger(target, "visible");
  });

  changes.observe({
    applied() {
      for (const element of watched.keys()) {
        if (element.isConnected) continue;
        watched.delete(element);
        watcher.unobserve(element);
      }
    },
    selector: "[live-visible]",
    found(element) {
      const values = JSON.stringify(valuesOf(element));
      if (watched.get(element) === values) return;
      watched.set(element, values);
      // An observation starts with a report of how things stand.
      watcher.unobserve(element);
      watcher.observe(element);
    },
  });
}
