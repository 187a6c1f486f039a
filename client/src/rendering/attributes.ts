import { setAttribute } from "../dom/elements";
import { words } from "../dom/text";
import type { Changes } from "./changes";

/** Tells the attributes that the server rendered from what scripts and the user have made of them since. */
export class Attributes {
  #changes: Changes;
  /** What the server last rendered, for each attribute that has changed since its element was parsed. */
  #rendered = new WeakMap<Node, Map<string, string | null>>();
  #watcher = new MutationObserver((records) => this.#note(records));

  constructor(scope: Node, changes: Changes) {
    this.#changes = changes;
    this.#watcher.observe(scope, { subtree: true, attributeOldValue: true });
  }

  rendered(element: Element, name: string): string | null {
    const value = this.#changedOn(element)?.get(name);
    return value === undefined ? element.getAttribute(name) : value;
  }

  /** Includes all that the server has rendered on the element. */
  names(element: Element): string[] {
    return [...element.getAttributeNames(), ...(this.#changedOn(element)?.keys() ?? [])];
  }

  /** Takes the element's attributes, as they stand, for the server's. */
  accept(element: Element): void {
    this.#changedOn(element)?.clear();
  }

  /** Applies the server's new value. Of a class, only the names that the server added or dropped are touched. */
  render(element: Element, name: string, value: string | null): void {
    const previous = this.rendered(element, name);
    const current = element.getAttribute(name);
    const next = name === "class" && current !== previous ? mergedClass(previous, current, value) : value;
    this.#record(element).set(name, value);
    if (next === current) return;
    this.#changes.changing(element);
    write(element, name, next);
    this.#changes.attributeChanged(element, name);
  }

  #changedOn(element: Element): Map<string, string | null> | undefined {
    this.#note(this.#watcher.takeRecords());
    return this.#rendered.get(element);
  }

  #note(records: MutationRecord[]): void {
    for (const { target, attributeName, oldValue } of records) {
      const values = this.#record(target);
      if (!values.has(attributeName as string)) values.set(attributeName as string, oldValue);
    }
  }

  #record(element: Node): Map<string, string | null> {
    const values = this.#rendered.get(element) ?? new Map();
    this.#rendered.set(element, values);
    return values;
  }
}

function mergedClass(previous: string | null, current: string | null, next: string | null): string {
  const [before, after] = [words(previous), words(next)];
  const kept = words(current).filter((name) => after.includes(name) || !before.includes(name));
  const added = after.filter((name) => !before.includes(name));
  return [...new Set([...kept, ...added])].join(" ");
}

function write(element: Element, name: string, value: string | null): void {
  // In the page, a frame would navigate and so add an entry to the user's history, and an embed might not load at all.
  const loadsAnew = /^(iframe|embed|object)$/.test(element.localName) && /^(src|srcdoc|data)$/.test(name);
  const { parentNode, nextSibling } = element;
  if (loadsAnew) element.remove();

  // Without its attribute, a modal dialog would be hidden and still leave the page inert.
  if (value === null && name === "open" && element instanceof HTMLDialogElement) element.close();
  setAttribute(element, name, value);
  if (loadsAnew) parentNode?.insertBefore(element, nextSibling);
}
