// A form's fields hide its members of the same name: with <input name="remove">, `form.remove` is that input.
// So what may meet a form goes through the prototype, or uses members that no field would be named after.

export const isElement = (node: unknown): node is Element => node instanceof Element;

export const matches = (element: Element, selector: string): boolean =>
  Element.prototype.matches.call(element, selector);

export const closest = <E extends Element = HTMLElement>(node: unknown, selector: string): E | null =>
  isElement(node) ? (Element.prototype.closest.call(node, selector) as E | null) : null;

export const contains = (parent: Node, node: unknown): boolean =>
  node instanceof Node && Node.prototype.contains.call(parent, node);

export const findAll = <E extends Element = HTMLElement>(selector: string, parent: ParentNode = document): E[] => [
  ...parent.querySelectorAll<E>(selector),
];

/** The element's descendants that match, after the element itself if it does. */
export const findWithin = <E extends Element = HTMLElement>(selector: string, element: Element): E[] =>
  matches(element, selector) ? [element as E, ...findAll<E>(selector, element)] : findAll<E>(selector, element);

/** What holds an element's children. */
export const contentOf = (element: Element): ParentNode =>
  element instanceof HTMLTemplateElement ? element.content : element;

/** The element around a node, which for the top of a shadow root is its host. */
export function parentOf({ parentNode }: Node): Element | null {
  if (parentNode instanceof ShadowRoot) return parentNode.host;
  return isElement(parentNode) ? parentNode : null;
}

/** Like `closest`, but it goes on beyond shadow roots. */
export function enclosing<E extends Element = HTMLElement>(node: unknown, selector: string): E | null {
  if (!(node instanceof Node)) return null;
  const found = closest<E>(node, selector);
  if (found) return found;
  const top = node.getRootNode();
  return top instanceof ShadowRoot ? enclosing(top.host, selector) : null;
}

/** The element that holds the view which a node belongs to. */
export const rootOf = (node: unknown): HTMLElement | null => enclosing(node, "[live-root]");

export const isCheckable = (element: Element): element is HTMLInputElement =>
  matches(element, "input[type=checkbox],input[type=radio]");

/** `null` removes it. */
export function setAttribute(element: Element, name: string, value: string | null): void {
  if (value === null) element.removeAttribute(name);
  else if (name.startsWith("xlink:")) element.setAttributeNS("http://www.w3.org/1999/xlink", name, value);
  else element.setAttribute(name, value);
}

export const isMark = (node: Node | null | undefined, text: string): boolean =>
  node instanceof Comment && node.data === text;

/**
 * Moves or inserts a node. If the user is typing in it, its siblings move around it instead: WebKit takes the focus
 * from what moves, Firefox may leave it deaf to keys, and every engine loses the caret in editable content.
 */
export function place(parent: ParentNode, node: Node, before: Node | null): void {
  if (node.parentNode === parent && contains(node, closest(document.activeElement, ":read-write,select"))) {
    const siblings: Node[] = [...parent.childNodes];
    const from = siblings.indexOf(node);
    const to = before ? siblings.indexOf(before) : siblings.length;
    for (const sibling of siblings.slice(from + 1, to)) move(parent, sibling, node);
    for (const sibling of siblings.slice(to, from)) move(parent, sibling, siblings[from + 1] ?? null);
  } else {
    move(parent, node, before);
  }
}

/** Where the browser can, a moved node keeps its focus, frames and animations. */
function move(parent: ParentNode, node: Node, before: Node | null): void {
  const movable = parent as ParentNode & { moveBefore?: ParentNode["insertBefore"] };
  if (movable.moveBefore && node.isConnected && parent.isConnected) movable.moveBefore(node as Element, before);
  else parent.insertBefore(node, before);
}
