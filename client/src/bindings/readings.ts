// What a DOM event tells a handler.

import { isElement } from "../dom/elements";
import { payloadOf } from "../fields/payload";

/** The `key` of an event's `meta`: what the keyboard and the pointer were doing. */
export function metaOf(event: Event, element: Element): object | undefined {
  const { altKey: alt, ctrlKey: ctrl, shiftKey: shift, metaKey: meta } = event as KeyboardEvent;
  if (event instanceof KeyboardEvent) {
    const { key, code, repeat } = event;
    return { key: { key, code, alt, ctrl, shift, meta, repeat } };
  }
  if (!(event instanceof MouseEvent)) return undefined;
  const { clientX, clientY, button } = event;
  const { left, top } = element.getBoundingClientRect();
  return { key: { x: clientX - left, y: clientY - top, clientX, clientY, button, alt, ctrl, shift, meta } };
}

/** What an event adds to the payload. The members of a custom event's `detail` bind by name, as a hook's do. */
export function detailOf(event: Event): object | undefined {
  const { target, type } = event;
  if (type === "close" && target instanceof HTMLDialogElement) return { value: target.returnValue };
  if ("newState" in event) return { open: event.newState === "open" };
  if (!(event instanceof CustomEvent)) return undefined;
  try {
    // A copy, since the event may wait. Widgets often name an element, which its values stand for.
    const json = JSON.stringify({ detail: event.detail ?? undefined }, (_, item) =>
      isElement(item) ? payloadOf(item) : item,
    );
    const copy = JSON.parse(json);
    return copy.detail instanceof Object && !Array.isArray(copy.detail) ? copy.detail : copy;
  } catch (error) {
    console.error(`Tandem: '${type}' is sent without its detail, which is no JSON.`, error);
    return undefined;
  }
}
