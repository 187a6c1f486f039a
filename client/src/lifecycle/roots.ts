import { findAll } from "../dom/elements";
import type { Page } from "../views/page";
import { pageTextOf } from "../views/updates";
import type { View } from "../views/view";
import { tellZone } from "./zone";

/** Starts a view for each `live-root` in the document, whoever puts it there, and has it leave when its root goes. */
export function followRoots(page: Page, onStarted: (view: View) => void): void {
  const { context, fields, views } = page;
  const started = new WeakMap<View, string>();

  // Another router may have built the root node by node, even out of the elements of its last page.
  const acceptAsRendered = (root: Element) => {
    const walker = document.createTreeWalker(root);
    for (let node: Node | null = root; node; node = walker.nextNode()) {
      context.outside.accept(node);
      context.marks.clear(node);
      if (node instanceof Element) context.attributes.accept(node);
      if (node instanceof HTMLElement) fields.edits.forget(node);
    }
  };

  const scan = (isLate: boolean) => {
    for (const [root, view] of views) {
      // A root that has only been moved may have left its data behind.
      const text = pageTextOf(root) ?? started.get(view);
      if (!root.isConnected || !root.hasAttribute("live-root") || text !== started.get(view)) page.stop(view);
    }
    for (const root of findAll("[live-root]")) {
      const text = pageTextOf(root);
      if (!text && !isLate) {
        console.error("Tandem: this view's data does not follow it. Look for a stray tag.", root);
      }
      if (!text || views.has(root)) continue;
      if (isLate) acceptAsRendered(root);
      tellZone();
      const view = page.start(root, JSON.parse(text), isLate);
      started.set(view, text);
      onStarted(view);
    }
  };

  let isScanDue = false;
  context.outside.listeners.push(() => {
    if (isScanDue) return;
    isScanDue = true;
    // The changes may be reported just as an update begins.
    queueMicrotask(() => {
      isScanDue = false;
      scan(true);
    });
  });
  context.outside.watch();
  scan(false);
}
