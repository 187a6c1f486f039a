import { findAll, findWithin, isElement, matches } from "../dom/elements";
import { words } from "../dom/text";
import type { RenderContext } from "../rendering/context";
import { detailOf, metaOf } from "./readings";
import { preventIfAsked, wantsKey } from "./shortcuts";
import type { Trigger } from "./trigger";

const PREFIX = "live-on-";

/**
 * `live-on-<event>` and `live-prevent`. Each element listens for itself, and so hears what doesn't bubble too.
 * Returns what keeps an event from being sent.
 */
export function bindAnyEvent(trigger: Trigger, { changes, outside }: RenderContext): (event: Event) => void {
  /** Of nested bindings, only the innermost fires. */
  const taken = new WeakSet<Event>();

  const hear = (event: Event) => {
    const element = event.currentTarget as Element;
    if (changes.isPatching || (event instanceof KeyboardEvent && !wantsKey(element, event))) return;
    const dashed = event.type.replace(/[A-Z]/g, "-$&").toLowerCase();
    const type = element.hasAttribute(PREFIX + event.type) ? event.type.toLowerCase() : dashed;
    const isBound = !!element.getAttribute(PREFIX + type);
    if (isBound || element.getAttribute("live-prevent")) preventIfAsked(element, event);
    const isPointer = event instanceof MouseEvent;
    if (!isBound || taken.has(event) || (isPointer && matches(element, "[disabled]"))) return;

    taken.add(event);
    const refusal = trigger(element, `on-${type}`, {
      // These two kinds stand for a live form's submit and a live link's visit.
      kind: type === "submit" || type === "navigate" ? `on-${type}` : type,
      meta: metaOf(event, element),
      detail: detailOf(event),
      source: isPointer || !isElement(event.target) ? element : event.target,
    });
    if (refusal === "declined") event.preventDefault();
  };

  // Adding the same listener again changes nothing, and one whose attribute has gone sends nothing.
  const listenOn = (element: Element) => {
    for (const name of element.getAttributeNames()) {
      if (name === "live-prevent") {
        for (const type of words(element.getAttribute(name))) element.addEventListener(type, hear);
      } else if (name.startsWith(PREFIX)) {
        // HTML has no capitals in attribute names, so `ion-change` stands for `ionChange` too.
        const type = name.slice(PREFIX.length);
        const camelCase = type.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
        for (const each of [type, camelCase]) element.addEventListener(each, hear);
      }
    }
    if (element.shadowRoot) for (const inner of findAll("*", element.shadowRoot)) listenOn(inner);
  };

  changes.observe({ selector: "*", found: listenOn });
  outside.listeners.push((records) => {
    const added = records.flatMap(({ addedNodes }) => [...addedNodes]).filter(isElement);
    for (const top of added) for (const element of findWithin("*", top)) listenOn(element);
  });
  return (event) => taken.add(event);
}
