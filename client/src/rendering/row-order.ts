import { closest, contains, isElement, matches, place, rootOf } from "../dom/elements";
import type { Marks } from "./marks";
import type { OutsideChanges } from "./outside-changes";

/** Remembers the server's order of rows that a script has moved, as a drag-and-drop library does. */
export class RowOrder {
  #marks: Marks;
  #outside: OutsideChanges;
  /** The children of each list that a script has changed, as they stood before. */
  #lists = new Map<ParentNode, Node[]>();
  #taken = new Set<Node>();

  constructor(marks: Marks, outside: OutsideChanges) {
    this.#marks = marks;
    this.#outside = outside;
    outside.listeners.push((records) => this.#note(records));
  }

  /** Puts the rows back, which a patch counts on. If any had moved, returns what makes those moves once more. */
  restore(): (() => void) | undefined {
    const moved = new Set([...this.#taken].filter((node) => this.#isAmongServerNodes(node)));
    const places = [...moved].filter(isElement).map((row) => ({
      row,
      parent: row.parentNode as ParentNode,
      previous: row.previousElementSibling,
    }));

    for (const [parent, nodes] of this.#lists) {
      let next: Node | null = null;
      for (const node of nodes.reverse()) {
        if (moved.has(node) && !contains(node, parent)) place(parent, node, next);
        if (node.parentNode === parent) next = node;
      }
    }
    this.#lists.clear();
    this.#taken.clear();

    if (!places.length) return undefined;
    return () => {
      for (const { row, parent, previous } of places) {
        if (!row.isConnected || !parent.isConnected || (previous && previous.parentNode !== parent)) continue;
        const next = previous ? previous.nextElementSibling : parent.firstElementChild;
        if (next !== row) place(parent, row, next ?? previous?.nextSibling ?? null);
      }
    };
  }

  #note(records: MutationRecord[]): void {
    const lists = new Map<ParentNode, Node[]>();
    // From the last change to the first, each is undone in a copy of its list.
    for (const { target, addedNodes, removedNodes, previousSibling } of records.toReversed()) {
      if (!this.#holdsRows(target)) continue;
      for (const node of removedNodes) if (!this.#outside.isScripted(node)) this.#taken.add(node);
      if (this.#lists.has(target)) continue;
      const nodes: Node[] = lists.get(target) ?? [...target.childNodes];
      const index = previousSibling ? nodes.indexOf(previousSibling) + 1 : 0;
      lists.set(target, nodes.slice(0, index).concat([...removedNodes], nodes.slice(index + addedNodes.length)));
    }
    for (const [parent, nodes] of lists) this.#lists.set(parent, nodes);
  }

  /** Raw markup has no tree to say where its rows are, so there the element's kind must tell. */
  #holdsRows(node: Node): node is Element {
    return isElement(node) && (this.#marks.of(node).holdsRows || matches(node, "ul,ol,tbody")) && isPatched(node);
  }

  /** A row that a script has wrapped, or taken out of the view, is left where it is. */
  #isAmongServerNodes({ parentNode }: Node): boolean {
    return isElement(parentNode) && isPatched(parentNode) && !this.#isInScripted(parentNode);
  }

  #isInScripted(element: Element): boolean {
    if (element.hasAttribute("live-root")) return false;
    return this.#outside.isScripted(element) || this.#isInScripted(element.parentElement as Element);
  }
}

const isPatched = (element: Element): boolean =>
  !!rootOf(element) && !closest(element, "[live-update=ignore],[contenteditable]");
