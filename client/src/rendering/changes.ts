import { findWithin, isElement, matches } from "../dom/elements";
import type { Marks } from "./marks";

/** The event that an update answers. */
export interface Cause {
  /** The binding, such as `click` or `submit`. */
  kind?: string;
  element: Element;
}

/** Whether the user has raised the event to have something done. */
export const isDeliberate = (cause?: Cause): boolean =>
  isClick(cause?.kind) || /^(click|submit|key|navigate)/.test(cause?.kind ?? "");

/** Whether events of this kind are clicks, with whichever button. */
export const isClick = (kind = ""): boolean => /^(click|dblclick|auxclick|contextmenu)$/.test(kind);

/** A concern that follows what updates do to the page. */
export interface PatchObserver {
  /** An update is about to be applied. */
  starting?(): void;
  /** The element's attributes or children are about to change. */
  changing?(element: Element): void;
  /** The server has given the element another value for this attribute. */
  attributeChanged?(element: Element, name: string): void;
  /** The element is about to be removed, with its descendants. */
  removing?(element: Element): void;
  /** Rows are about to be put before this one, which is the first of its list. */
  prepending?(first: Element): void;
  /** The last step of the update, for putting things right. */
  patched?(): void;
  /** The page is as it will stay, and may be shown to other code. */
  applied?(): void;
  /** Which elements `found` is for. */
  selector?: string;
  /** After `applied`: the element is new to the page, or its attributes have changed. */
  found?(element: HTMLElement, isNew: boolean, cause?: Cause): void;
}

/** Tells observers what an update does to the page. */
export class Changes {
  /** Whether an update is under way, so that the focus and blur events it causes are not taken for the user's. */
  isPatching = false;

  #marks: Marks;
  #observers: PatchObserver[] = [];
  #added = new Set<Element>();
  #altered = new Set<Element>();

  constructor(marks: Marks) {
    this.#marks = marks;
  }

  observe(observer: PatchObserver): void {
    this.#observers.push(observer);
  }

  /** Runs an update, which makes its changes in `patch`. */
  apply(patch: () => void, cause?: Cause): void {
    this.isPatching = true;
    for (const observer of this.#observers) observer.starting?.();
    try {
      patch();
    } finally {
      for (const observer of this.#observers) observer.patched?.();
      this.isPatching = false;
      this.#announce(cause);
    }
  }

  changing(node: Node): void {
    const editable = node.isConnected ? undefined : this.#marks.of(node.getRootNode()).original;
    const element = editable ?? (node instanceof ShadowRoot ? node.host : node);
    if (isElement(element)) for (const observer of this.#observers) observer.changing?.(element);
  }

  attributeChanged(element: Element, name: string): void {
    this.#altered.add(element);
    for (const observer of this.#observers) observer.attributeChanged?.(element, name);
  }

  prepending(first: Element | undefined): void {
    if (first) for (const observer of this.#observers) observer.prepending?.(first);
  }

  added(node: Node): void {
    if (isElement(node)) this.#added.add(node);
  }

  removing(node: Node): void {
    if (isElement(node)) for (const observer of this.#observers) observer.removing?.(node);
  }

  insert(parent: ParentNode, node: Node, before: Node | null): void {
    parent.insertBefore(node, before);
    this.added(node);
  }

  remove(node: Node): void {
    this.removing(node);
    node.parentNode?.removeChild(node);
  }

  #announce(cause?: Cause): void {
    const added = [...this.#added];
    const altered = [...this.#altered].filter((element) => !this.#added.has(element));
    this.#added.clear();
    this.#altered.clear();

    for (const observer of this.#observers) observer.applied?.();
    for (const observer of this.#observers) {
      const { selector } = observer;
      if (!selector) continue;
      for (const element of altered) {
        if (element.isConnected && matches(element, selector)) observer.found?.(element as HTMLElement, false, cause);
      }
      for (const top of added) {
        if (top.isConnected) for (const element of findWithin(selector, top)) observer.found?.(element, true, cause);
      }
    }
  }
}
