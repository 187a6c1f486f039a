import type { RenderContext } from "./context";
import type { Hydrator } from "./hydrate";
import { markupOf, STREAM_MARK } from "./markup";
import { applyStream } from "./streams";
import { type Branch, branchOf, type Change, readSteps, type TreeNode } from "./tree";

const OWNER_START = "owner ";
const OWNER_END = "/owner";

/**
 * Keeps a view right whose markup the parser restructures, so that its holes can't be found in the page:
 * each patch is applied to the tree, and the page is morphed to match.
 */
export class UnboundTree {
  #context: RenderContext;
  #root: Element;
  #hydrator: Hydrator;
  #morph: (markup: string) => void;
  #tree: TreeNode;

  constructor(
    context: RenderContext,
    root: Element,
    hydrator: Hydrator,
    morph: (markup: string) => void,
    tree: TreeNode,
  ) {
    this.#context = context;
    this.#root = root;
    this.#hydrator = hydrator;
    this.#morph = morph;
    this.#tree = tree;
    this.#render();
  }

  patch(change: Change): void {
    this.#tree = changed(this.#tree, change);
    this.#render();
  }

  #render(): void {
    const markup = markupOf(this.#tree, this.#hydrator.shapes, ({ o: id, view }, inner) => {
      if (view) this.#context.marks.own(this.#root, id);
      return `<!--${OWNER_START}${id}-->${inner}<!--${OWNER_END}-->`;
    });
    this.#morph(markup);

    const streamMarks = this.#readMarks();
    for (const [index, stream] of streamsIn(this.#tree).entries()) {
      const mark = streamMarks[index];
      if (!mark) break;
      const start = mark.previousSibling ?? undefined;
      let end = start && mark.nextSibling;
      while (end && end.nodeValue !== "]") end = end.nextSibling;
      const slot = { parent: mark.parentNode as ParentNode, start, end: end ?? undefined };
      applyStream(this.#context, slot, stream.m?.splice(0) ?? [], (row, parent) =>
        this.#hydrator.parseRows(row, parent),
      );
    }
  }

  /** Gives each element the owner whose comments it stands between, and returns the marks of the streams. */
  #readMarks(): Comment[] {
    const owners: number[] = [];
    const streamMarks: Comment[] = [];
    const walker = document.createTreeWalker(this.#root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_COMMENT);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      if (!(node instanceof Comment)) this.#context.marks.own(node, owners.at(-1));
      else if (node.data.startsWith(OWNER_START)) owners.push(Number(node.data.slice(OWNER_START.length)));
      else if (node.data === OWNER_END) owners.pop();
      else if (node.data === STREAM_MARK) streamMarks.push(node);
    }
    return streamMarks;
  }
}

function changed(node: TreeNode, change: Change): TreeNode {
  if (!Array.isArray(change)) return branchOf(change).t ?? change;
  const branch = branchOf(node);
  if (branch.o !== undefined) return { ...branch, v: changed(branch.v, change) };

  const items = (branch.l ?? node) as TreeNode[];
  for (const step of readSteps(change)) {
    // A template's first item is its shape.
    const index = branch.l ? step.index : step.index + 1;
    if (step.kind === "change") items[index] = changed(items[index], step.change);
    else if (step.kind === "remove") items.splice(index, step.count);
    else if (step.kind === "insert") items.splice(index, 0, ...step.rows);
    else items.splice(step.to, 0, ...items.splice(index, 1));
  }
  return node;
}

function streamsIn(node: TreeNode): Branch[] {
  const branch = branchOf(node);
  if (branch.m) return [branch];
  const children = Array.isArray(node) ? node.slice(1) : (branch.l ?? (branch.v ? [branch.v] : []));
  return children.flatMap((child) => streamsIn(child as TreeNode));
}
