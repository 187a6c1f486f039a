// Makes nodes of the page like a new render of them, and keeps all that it can: for raw markup, rows and whole trees.

import { contentOf, isElement, isMark, matches, place } from "../dom/elements";
import { setText } from "../dom/text";
import { EDITABLE, type RenderContext } from "./context";
import { STREAM_MARK } from "./markup";
import { Matching } from "./matching";
import { firstIn, type NodeRange, nodesIn, type Slot, updateModeOf } from "./slots";

/** Makes the nodes in a range into `newNodes`. */
export function morphRange(context: RenderContext, range: NodeRange, newNodes: Node[]): void {
  Morph.run(context, range.parent, nodesIn(range), newNodes, range.end);
}

/** Updates in place each row whose id is there, and puts the others, in their order, at the end that `how` names. */
export function putRows(context: RenderContext, slot: Slot, rows: Element[], how: string): void {
  const { changes, marks } = context;
  const before = how === "prepend" ? firstIn(slot) : (slot.end ?? null);
  for (const row of rows) {
    const existing = rowWithId(slot, row.getAttribute("id"));
    marks.own(row, slot.owner);
    if (existing) {
      Morph.run(context, slot.parent, [existing], [row], existing.nextSibling);
    } else if (how !== "update") {
      if (how === "prepend") changes.prepending(nodesIn(slot).find(isElement));
      changes.insert(slot.parent, row, before);
    }
  }
}

export function rowWithId(range: NodeRange, id: string | null): Element | undefined {
  if (!id) return undefined;
  const { parent } = range;
  if (parent.isConnected && parent.getRootNode() === document) {
    const element = document.getElementById(id);
    if (!element || element.parentNode === parent) return element ?? undefined;
  }
  // An id is unique in a valid page, but two lists may well show the same item.
  return nodesIn(range)
    .filter(isElement)
    .find((row) => row.getAttribute("id") === id);
}

class Morph {
  #context: RenderContext;
  #matching: Matching;
  /** Old nodes that have no place so far. They go last, since elements in them may yet be moved out. */
  #leftovers = new Set<Node>();

  static run(context: RenderContext, parent: ParentNode, olds: Node[], nodes: Node[], end?: Node | null): void {
    const morph = new Morph(context, new Matching(context, olds, nodes));
    morph.#morphSiblings(parent, olds, nodes, end ?? null);
    for (const node of morph.#leftovers) context.changes.remove(node);
  }

  private constructor(context: RenderContext, matching: Matching) {
    this.#context = context;
    this.#matching = matching;
  }

  #morphSiblings(parent: ParentNode, oldNodes: Node[], newNodes: Node[], end: Node | null): void {
    const olds = oldNodes.filter((node) => !this.#context.outside.isGuest(node));
    const waiting = new Set(olds);
    let next = 0;
    const passOver = (until?: Node) => {
      for (; next < olds.length && olds[next] !== until; next++) {
        const old = olds[next] as Node;
        waiting.delete(old);
        if (old.parentNode === parent) this.#leftovers.add(old);
      }
    };

    for (const [index, node] of newNodes.entries()) {
      // Something further down may have claimed the nodes that are next.
      while (next < olds.length && olds[next]?.parentNode !== parent) next++;
      const spare = olds.length - next - (newNodes.length - index);
      const old = this.#matching.pairOf(node) ?? this.#findFit(olds, next, spare, node);
      if (!old) {
        this.#insert(parent, node, olds[next] ?? end);
        continue;
      }
      if (waiting.has(old)) {
        passOver(old);
        next++;
      } else {
        this.#leftovers.delete(old);
        place(parent, old, olds[next] ?? end);
      }
      this.#morphNode(old, node);
    }
    passOver();
  }

  /** Looks past no more old nodes than must go anyway, and past none that is still needed. */
  #findFit(olds: Node[], first: number, spare: number, node: Node): Node | undefined {
    for (let index = first; index <= first + Math.max(spare, 0); index++) {
      const old = olds[index];
      if (!old || this.#matching.isPaired(old)) break;
      if (this.#matching.fits(old, node)) return old;
    }
    return undefined;
  }

  #insert(parent: ParentNode, node: Node, before: Node | null): void {
    const children = this.#matching.holdsPairs(node) ? [...node.childNodes] : [];
    for (const child of children) node.removeChild(child);
    this.#context.changes.insert(parent, node, before);
    if (children.length) this.#morphSiblings(node as Element, [], children, null);
  }

  #morphNode(old: Node, node: Node): void {
    if (isElement(old)) this.#morphElement(old, node as Element);
    else setText(old as CharacterData, (node as CharacterData).data);
  }

  #morphElement(from: Element, to: Element): void {
    const context = this.#context;
    const { changes, marks, options, outside } = context;
    if (options.onBeforeElUpdated?.(from, to) === false) return;
    const mode = updateModeOf(from) === updateModeOf(to) ? updateModeOf(to) : undefined;
    const { stream, twin } = marks.of(from);
    const staysEditable = !mode && matches(from, EDITABLE) && matches(to, EDITABLE);
    if (staysEditable) context.twinOf(from);
    if (mode !== "ignore" && !(staysEditable && twin ? twin : from).isEqualNode(to)) changes.changing(from);
    this.#morphAttributes(from, to);
    marks.set(from, { stream: undefined, twin: undefined, ...marks.of(to) });

    const [olds, nodes] = [[...contentOf(from).childNodes], [...contentOf(to).childNodes]];
    if (to.shadowRoot && from.shadowRoot)
      morphRange(context, { parent: from.shadowRoot }, [...to.shadowRoot.childNodes]);
    if (staysEditable) {
      marks.pair(from, to);
    } else if (mode === "append" || mode === "prepend") {
      // A row without an id can't be told from one that the page has already.
      const rows = nodes.filter(isElement).filter((row) => row.hasAttribute("id"));
      putRows(context, { parent: from }, rows, mode);
    } else if (stream && canMorphAround(stream, nodes)) {
      morphAround(context, stream, olds, nodes);
    } else if (mode !== "ignore") {
      const isFilledByScript = !nodes.length && olds.every((node) => outside.isScripted(node));
      if (!isFilledByScript) this.#morphSiblings(contentOf(from), olds, nodes, null);
    }
  }

  #morphAttributes(from: Element, to: Element): void {
    const { attributes } = this.#context;
    for (const name of new Set([...to.getAttributeNames(), ...attributes.names(from)])) {
      const value = to.getAttribute(name);
      if (value !== attributes.rendered(from, name)) attributes.render(from, name, value);
    }
  }
}

const streamMarkIn = (nodes: Node[]): number => nodes.findIndex((node) => isMark(node, STREAM_MARK));

/** Whether the new nodes have a stream that stands as the old one does: between comments, or alone in its element. */
function canMorphAround({ parent, start, end }: Slot, nodes: Node[]): boolean {
  const mark = streamMarkIn(nodes);
  return start ? mark > 0 && start.parentNode === parent && end?.parentNode === parent : mark === 0;
}

/** Morphs what stands before and after a stream, and leaves its rows alone. */
function morphAround(context: RenderContext, stream: Slot, olds: ChildNode[], nodes: Node[]): void {
  const { parent, start, end } = stream;
  const mark = streamMarkIn(nodes);
  parent.insertBefore(nodes[mark] as Node, firstIn(stream));
  if (!start || !end) return;
  Morph.run(context, parent, olds.slice(0, olds.indexOf(start)), nodes.slice(0, mark - 1), start);
  Morph.run(context, parent, olds.slice(olds.indexOf(end) + 1), nodes.slice(mark + 2));
}
