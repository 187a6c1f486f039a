import { closest, contains, enclosing, findAll, isCheckable, isElement } from "../dom/elements";
import { capture, listen } from "../dom/events";
import { preventIfAsked } from "./shortcuts";
import type { Trigger } from "./trigger";

/** `live-click`, `live-capture-click` and `live-click-away`. */
export function bindClicks(trigger: Trigger): void {
  const click = (event: Event, element: Element, binding: string) => {
    if (element.hasAttribute("disabled")) return;
    preventIfAsked(element, event);
    const box = isElement(event.target) && isCheckable(event.target) ? event.target : undefined;
    const refusal = trigger(element, binding, { kind: "click", source: box });
    // A box must not change by a click that the server never hears of.
    if (refusal === "declined" || (refusal && box) || element.getAttribute("href") === "#") event.preventDefault();
  };

  let pressedOutside: Element[] = [];
  capture("pointerdown", ({ target }) => {
    pressedOutside = findAll("[live-click-away]").filter((element) => !contains(element, target) && isShown(element));
  });

  capture("click", (event) => {
    // A click that a key caused has no count, and no press.
    for (const element of pressedOutside.splice(0)) {
      if (event.detail && !contains(element, event.target)) trigger(element, "click-away");
    }
    for (const node of event.composedPath().reverse()) {
      if (isElement(node) && node.hasAttribute("live-capture-click")) click(event, node, "capture-click");
    }
  });

  listen("click", (event) => {
    const element = enclosing(event.composedPath()[0], "[live-click]");
    // A label passes its click on to its field, from where it comes here again.
    const control = closest<HTMLLabelElement>(event.target, "label")?.control;
    const comesAgain = element && control && control !== event.target && contains(element, control);
    if (element && !comesAgain) click(event, element, "click");
  });
}

const isShown = (element: Element): boolean => element.getClientRects().length > 0;
