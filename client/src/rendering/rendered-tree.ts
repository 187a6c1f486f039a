import { findAll } from "../dom/elements";
import type { RenderContext } from "./context";
import { Hydrator } from "./hydrate";
import { markupOf } from "./markup";
import { morphRange } from "./morph";
import { Patcher } from "./patch";
import type { Slot } from "./slots";
import { type Change, Mismatch, type Shapes, type TreeNode } from "./tree";
import { UnboundTree } from "./unbound";

/** The content of one element, as the server's tree describes it. This is the way into rendering. */
export class RenderedTree {
  #context: RenderContext;
  #root: Element;
  #slot: Slot;
  #hydrator: Hydrator;
  #patcher: Patcher;
  #unbound?: UnboundTree;
  #warnings = new Set<string>();

  constructor(context: RenderContext, root: Element, shapes: Shapes) {
    this.#context = context;
    this.#root = root;
    this.#slot = { parent: root };
    this.#hydrator = new Hydrator(context, root, shapes);
    this.#patcher = new Patcher(context, root, this.#hydrator);
  }

  /** What the ids in trees and patches stand for from now on. */
  set shapes(shapes: Shapes) {
    this.#hydrator.shapes = shapes;
  }

  /** Takes over the markup that is there. Returns false if that is not as the tree says. */
  adopt(tree: TreeNode): boolean {
    return succeeds(() => this.#hydrator.hydrate(this.#slot, tree));
  }

  /** Returns false if the page is not as the patch expects, and so needs a whole tree. */
  patch(change: Change): boolean {
    return succeeds(() => (this.#unbound ? this.#unbound.patch(change) : this.#patcher.patch(this.#slot, change)));
  }

  /** Morphs the page to match a whole tree. */
  reconcile(tree: TreeNode): void {
    const morph = (markup: string) => this.#morph(markup);
    this.#unbound = undefined;
    morph(markupOf(tree, this.#hydrator.shapes));
    try {
      this.#hydrator.hydrate(this.#slot, tree);
    } catch (error) {
      this.#warnOfRestructuring(error as Error);
      this.#unbound = new UnboundTree(this.#context, this.#root, this.#hydrator, morph, tree);
    }
  }

  #morph(markup: string): void {
    const { marks, parser } = this.#context;
    for (const element of findAll("*", this.#root)) {
      if (marks.of(element).owner !== undefined) marks.set(element, { owner: undefined });
    }
    morphRange(this.#context, this.#slot, [...parser.parse(markup, this.#root).childNodes]);
  }

  #warnOfRestructuring({ message }: Error): void {
    const template = message
      .replace(/<!--[[\]]-->/g, "")
      .replace(/\s+/g, " ")
      .trim()
      .slice(0, 120);
    if (this.#warnings.has(template)) return;
    this.#warnings.add(template);
    console.warn(
      `Tandem: the browser restructures "${template}", which makes this view slow. ` +
        "Look for rows outside a <tbody>, a block inside a <p>, or a tag left open.",
    );
  }
}

function succeeds(step: () => void): boolean {
  try {
    step();
    return true;
  } catch (error) {
    if (!(error instanceof Mismatch)) reportError(error);
    return false;
  }
}
