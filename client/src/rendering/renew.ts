import { setAttribute } from "../dom/elements";
import type { RenderContext } from "./context";
import { type Instance, rebind, type StringBinding, updateModeOf } from "./slots";
import { Mismatch } from "./tree";

/** Whether scripts or earlier renders have left things in the element, which must not pass to another id. */
export const hasHistory = (element: Element): boolean => element.hasAttribute("live-hook") || !!updateModeOf(element);

/** Puts an element that is as the server rendered it in the place of one that has a history. */
export function renew(context: RenderContext, instance: Instance, { element, plan }: StringBinding): void {
  const { attributes, changes, marks, outside } = context;
  const hasHoles = plan.children.length > 0 || plan.strings.some(({ name }) => !name);
  // Only the server knows what is in the holes of such content, and a morph of the whole tree renews it too.
  if (hasHoles && (updateModeOf(element) || marks.of(element).twin || element.shadowRoot)) throw new Mismatch();

  const fresh = context.parser.inertCopy(element, false);
  for (const name of attributes.names(element)) {
    const value = attributes.rendered(element, name);
    if (value !== fresh.getAttribute(name)) setAttribute(fresh, name, value);
  }
  const { activeElement } = document;
  const { parentNode, nextSibling } = element;
  changes.changing(parentNode as Node);
  changes.remove(element);

  const children = hasHoles
    ? [...element.childNodes].filter((node) => !outside.isScripted(node))
    : [...plan.node.cloneNode(true).childNodes];
  for (const child of children) fresh.appendChild(child);
  marks.set(fresh, { ...marks.of(element), twin: undefined });
  rebind(instance, element, fresh);
  changes.insert(parentNode as ParentNode, fresh, nextSibling);
  if (activeElement === element) (fresh as HTMLElement).focus({ preventScroll: true });
}
