import { isCheckable, isElement, isMark, matches } from "../dom/elements";
import { EDITABLE, type RenderContext } from "./context";
import { keyed } from "./keys";
import { STREAM_MARK } from "./markup";
import { updateModeOf } from "./slots";

/** Elements that hold the user's, the browser's or a script's state, and so must be matched well without an id. */
const STATEFUL = "input,textarea,select,iframe,video,audio,details,dialog,[contenteditable],[live-hook],[live-update]";

/** Decides which elements of the page stand for which elements of a new render, wherever they are in it. */
export class Matching {
  #context: RenderContext;
  /** From new to old. */
  #pairs = new Map<Node, Element>();
  #paired = new Set<Node>();
  #keyed = new Set<Node>();
  #aroundPairs = new Set<Node>();

  constructor(context: RenderContext, oldNodes: Node[], newNodes: Node[]) {
    this.#context = context;
    const olds = this.#byKey(oldNodes);
    for (const [key, element] of this.#byKey(newNodes)) {
      const old = olds.get(key);
      if (old && isSameKind(old, element)) this.#pair(old, element);
    }
    const tops = new Set([...oldNodes, ...newNodes]);
    for (const [element, old] of [...this.#pairs]) this.#pairAncestors(old, element as Element, tops);
  }

  /** The old element that a new one's identity, or that of something in it, has singled out. */
  pairOf(node: Node): Element | undefined {
    return this.#pairs.get(node);
  }

  isPaired(old: Node): boolean {
    return this.#paired.has(old);
  }

  /** Whether old elements have their place somewhere in this new one. */
  holdsPairs(node: Node): boolean {
    return this.#aroundPairs.has(node);
  }

  /** Whether an old node may be turned into a new one, since neither has an identity. */
  fits(old: Node, node: Node): boolean {
    if (!isSameKind(old, node) || this.#paired.has(old) || this.#context.outside.isScripted(old)) return false;
    return !this.#keyed.has(old) && !this.#keyed.has(node);
  }

  #pair(old: Element, element: Element): void {
    this.#pairs.set(element, old);
    this.#paired.add(old);
  }

  #pairAncestors(old: Element, element: Element, tops: Set<Node>): void {
    for (let above = element.parentNode; above; above = above.parentNode) this.#aroundPairs.add(above);
    while (!tops.has(old) && !tops.has(element)) {
      const [oldParent, parent] = [old.parentElement, element.parentElement];
      if (!oldParent || !parent || this.#pairs.has(parent) || !this.fits(oldParent, parent)) return;
      this.#pair(oldParent, parent);
      [old, element] = [oldParent, parent];
    }
  }

  #byKey(nodes: Node[]): Map<string, Element> {
    const { attributes, outside } = this.#context;
    const descriptions = new Map<Element, string>();
    const visit = (node: Node, around: string) => {
      if (!isElement(node) || outside.isScripted(node)) return;
      const rendered = (name: string) => attributes.rendered(node, name);
      const id = rendered("id");
      const hasStream = this.#hasStream(node);
      const place = id ? `#${id}` : around + subjectOf(node);
      if (id) {
        descriptions.set(node, place);
      } else if (hasStream || matches(node, STATEFUL)) {
        const value = isCheckable(node) ? rendered("value") : rendered("src");
        descriptions.set(node, [place, node.localName, rendered("name"), rendered("live-hook"), value].join(" "));
      }
      // What is in these is not morphed with the rest, and so must not be taken out of them.
      if (hasStream || updateModeOf(node) || matches(node, EDITABLE)) return;
      for (const child of node.childNodes) visit(child, place);
    };
    for (const node of nodes) visit(node, "");
    for (const element of descriptions.keys()) this.#keyed.add(element);
    return keyed(descriptions);
  }

  #hasStream(element: Element): boolean {
    return (
      !!this.#context.marks.of(element).stream || [...element.childNodes].some((node) => isMark(node, STREAM_MARK))
    );
  }
}

function isSameKind(old: Node, node: Node): boolean {
  if (old.nodeName !== node.nodeName) return false;
  if (!isElement(old) || !isElement(node)) return true;
  return old.namespaceURI === node.namespaceURI && (!node.shadowRoot || !!old.shadowRoot);
}

/** What an element's events are about. A field in another form or row is another field, whatever its name. */
function subjectOf(element: Element): string {
  if (!matches(element, "form,input,textarea,select,[live-change]")) return element.getAttribute("live-value-id") ?? "";
  const names = element.getAttributeNames().filter((name) => name === "live-submit" || name.startsWith("live-value-"));
  const record = element.querySelector("input[type=hidden][name=id i]")?.getAttribute("value");
  return [record, ...names.map((name) => element.getAttribute(name))].join(" ");
}
