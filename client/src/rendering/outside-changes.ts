import { isElement } from "../dom/elements";
import type { PatchObserver } from "./changes";

/** Watches the page between updates, and so sees only what other scripts and the browser do to its nodes. */
export class OutsideChanges implements PatchObserver {
  readonly listeners: ((records: MutationRecord[]) => void)[] = [];

  #scope: Node;
  /** True for a node that a script has put in the page. False for one of the server's that it has only moved. */
  #isScripted = new WeakMap<Node, boolean>();
  #watcher = new MutationObserver((records) => this.#note(records));

  constructor(scope: Node) {
    this.#scope = scope;
  }

  /** Must wait until the document has been parsed, since the parser's nodes would count as a script's. */
  watch(): void {
    this.#watcher.observe(this.#scope, { subtree: true, childList: true, characterData: true });
  }

  starting(): void {
    this.#note(this.#watcher.takeRecords());
    this.#watcher.disconnect();
  }

  patched(): void {
    this.watch();
  }

  isScripted(node: Node): boolean {
    return this.#isScripted.get(node) ?? false;
  }

  /** Takes a node for the server's, whoever has put it there. */
  accept(node: Node): void {
    this.#isScripted.delete(node);
  }

  /** Whether a script has added the node where hydration steps over it, so that it can stay. */
  isGuest(node: Node): boolean {
    if (!this.isScripted(node)) return false;
    let previous = node.previousSibling;
    while (previous && this.isScripted(previous)) previous = previous.previousSibling;
    return looksInserted(node, previous);
  }

  #note(records: MutationRecord[]): void {
    if (!records.length) return;
    for (const { removedNodes, addedNodes } of records) {
      for (const node of removedNodes) this.#isScripted.set(node, this.isScripted(node));
      for (const node of addedNodes) this.#isScripted.set(node, this.#isScripted.get(node) ?? true);
    }
    for (const listener of this.listeners) listener(records);
  }
}

/** Whether an unexpected node looks like a library's copy of the template before it, or a browser extension's own. */
export const looksInserted = (node: Node, previous?: Node | null): boolean =>
  isElement(node) && (previous?.nodeName === "TEMPLATE" || node.nodeName.includes("-"));
