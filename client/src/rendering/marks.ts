import { isElement, parentOf } from "../dom/elements";
import type { Slot } from "./slots";

/** What is known of an element that its markup doesn't show. */
export interface ElementMarks {
  /** The id that events from within it go to. A view's own id is that of its `live-root`. */
  owner?: number;
  /** For a field or option: the server renders its value or state. */
  isControlled?: boolean;
  /** Its children are rows, whose order is the server's. */
  holdsRows?: boolean;
  /** The slot of the stream in it. */
  stream?: Slot;
  /** For editable content: an inert copy, which patches go to, since the user rebuilds the element's own nodes. */
  twin?: Element;
  /** For a twin: the editable element. */
  original?: Element;
}

export class Marks {
  #marks = new WeakMap<Node, ElementMarks>();

  of(node: Node): Readonly<ElementMarks> {
    return this.#marks.get(node) ?? {};
  }

  set(node: Node, marks: ElementMarks): void {
    this.#marks.set(node, { ...this.#marks.get(node), ...marks });
  }

  clear(node: Node): void {
    this.#marks.delete(node);
  }

  own(node: Node, owner: number | undefined): void {
    if (owner !== undefined && isElement(node)) this.set(node, { owner });
  }

  /** The id of the nearest owner around an element. */
  ownerOf(element: Element | null): number | undefined {
    return element ? (this.of(element).owner ?? this.ownerOf(parentOf(element))) : undefined;
  }

  pair(original: Element, twin: Element): void {
    this.set(original, { twin });
    this.set(twin, { original });
  }
}
