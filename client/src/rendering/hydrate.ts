import { contentOf, isCheckable, isElement, isMark, matches } from "../dom/elements";
import { EDITABLE, type RenderContext } from "./context";
import { markupOf } from "./markup";
import { looksInserted } from "./outside-changes";
import type { PlanNode, StringPlan } from "./plan";
import { firstIn, type Instance, nodesIn, type Slot, updateModeOf } from "./slots";
import { applyStream } from "./streams";
import { branchOf, Mismatch, type Shape, type Shapes, type Template, type TreeNode } from "./tree";

type Cursor = ChildNode | null;

/** One template on its way into an instance. */
interface Binding {
  template: Template;
  instance: Instance;
}

/** Binds a tree to the DOM that its markup was parsed into, by walking that beside the plan of each shape. */
export class Hydrator {
  shapes: Shapes;

  #context: RenderContext;
  #root: Node;

  constructor(context: RenderContext, root: Node, shapes: Shapes) {
    this.#context = context;
    this.#root = root;
    this.shapes = shapes;
  }

  /** Binds `node` to what is in the slot. Finds the slot's end, if it can. */
  hydrate(slot: Slot, outer: TreeNode): void {
    const { marks } = this.#context;
    const node = this.#unwrapOwners(slot, outer);
    const { l: rows, m: operations, r: raw } = branchOf(node);
    let cursor = firstIn(slot);
    slot.content = undefined;

    if (rows) {
      marks.set(slot.parent, { holdsRows: true });
      [slot.content, cursor] = this.hydrateRows(slot, rows, cursor);
    } else if (Array.isArray(node)) {
      [[slot.content], cursor] = this.hydrateRows(slot, [node], cursor);
    }
    if (slot.start) {
      slot.end ??= endOfHole(cursor);
      if (!slot.end) return;
    }
    if (operations) applyStream(this.#context, slot, operations, (row, parent) => this.parseRows(row, parent));
    else if (raw !== undefined) for (const child of nodesIn(slot)) marks.own(child, slot.owner);
  }

  /** Binds templates that follow one another from `first`. Returns them, and the node after the last. */
  hydrateRows(slot: Slot, rows: (Template | number)[], first: Cursor): [Instance[], Cursor] {
    const instances: Instance[] = [];
    let cursor = first;
    for (const [index, row] of rows.entries()) {
      // In an outline, a number repeats the row before it.
      const [template, count] = typeof row === "number" ? [rows[index - 1] as Template, row] : [row, 1];
      const plan = this.#context.plans.of(this.shapes[template[0]] as Shape, slot.parent);
      for (let made = 0; made < count; made++) {
        const instance: Instance = { holes: [], nodes: [] };
        cursor = this.#walk({ template, instance }, plan, slot.parent, cursor, slot);
        instances.push(instance);
      }
    }
    return [instances, cursor];
  }

  parse(node: TreeNode, parent: ParentNode): ChildNode[] {
    return [...this.#context.parser.parse(markupOf(node, this.shapes), parent).childNodes];
  }

  /** Parses rows that will never be patched. They are bound all the same, for the marks that this leaves on them. */
  parseRows(node: TreeNode, parent: ParentNode): Element[] {
    const parsed = this.#context.parser.parse(markupOf(node, this.shapes), parent);
    try {
      this.hydrate({ parent: parsed }, node);
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
    }
    return [...parsed.children];
  }

  #unwrapOwners(slot: Slot, outer: TreeNode): TreeNode {
    let node = outer;
    slot.owner = slot.outerOwner;
    for (let branch = branchOf(node); branch.o !== undefined; branch = branchOf(node)) {
      if (branch.view) this.#context.marks.own(this.#root, branch.o);
      slot.owner = branch.o;
      node = branch.v;
    }
    return node;
  }

  /** Binds siblings. `top` is the slot that they stand in, if they are the top of their template. */
  #walk(binding: Binding, plans: PlanNode[], parent: ParentNode, first: Cursor, top?: Slot): Cursor {
    const { template, instance } = binding;
    let cursor = first;
    let previous: ChildNode | undefined;
    for (const plan of plans) {
      const { node: expected, hole } = plan;
      if (hole !== undefined) {
        const slot: Slot = { parent, start: previous, outerOwner: top?.owner };
        instance.holes[hole] = slot;
        this.hydrate(slot, template[hole + 1] as TreeNode);
        cursor = slot.end ?? null;
        continue;
      }
      if (becameShadowRoot(expected, cursor)) {
        const { shadowRoot } = parent as Element;
        if (shadowRoot) this.#walk(binding, plan.children, shadowRoot, shadowRoot.firstChild);
        else if (plan.children.length) throw new Mismatch(this.shapes[template[0]]);
        continue;
      }

      while (cursor && cursor.nodeName !== expected.nodeName && looksInserted(cursor, previous)) {
        cursor = cursor.nextSibling;
      }
      if (cursor?.nodeName !== expected.nodeName) throw new Mismatch(this.shapes[template[0]]);
      if (isElement(cursor)) {
        this.#context.marks.own(cursor, top?.owner);
        this.#bindElement(binding, plan, cursor);
      } else if (top && cursor instanceof Text && cursor.length > (expected as Text).length) {
        // The parser has merged the text that ends this row with the text that starts the next.
        cursor.splitText((expected as Text).length);
      }
      if (top) instance.nodes.push(cursor);
      previous = cursor;
      cursor = cursor.nextSibling;
    }
    return cursor;
  }

  #bindElement(binding: Binding, plan: PlanNode, element: Element): void {
    const { holes } = binding.instance;
    const { marks } = this.#context;
    for (const string of plan.strings) {
      const bound = { element, plan, string };
      for (const part of string.parts) if (typeof part === "number") holes[part] = bound;
      if (isStateOf(element, string)) marks.set(element, { isControlled: true });
    }

    const mode = updateModeOf(element);
    if (!plan.children.length || mode === "ignore") return;
    if (mode) {
      // Its rows are the client's alone, and each hole only adds to them.
      marks.set(element, { holdsRows: true });
      for (const { hole } of plan.children) if (hole !== undefined) holes[hole] = { parent: contentOf(element) };
      return;
    }
    const mayBeEdited = matches(element, EDITABLE) || plan.strings.some(({ name }) => name === "contenteditable");
    const content = mayBeEdited ? this.#context.twinOf(element) : contentOf(element);
    this.#walk(binding, plan.children, content, content.firstChild);
  }
}

/** The comment that closes the hole which `first` is in. */
function endOfHole(first: Cursor): ChildNode | undefined {
  let depth = 0;
  for (let node = first; node; node = node.nextSibling) {
    if (isMark(node, "[")) depth++;
    if (isMark(node, "]")) depth--;
    if (depth < 0) return node;
  }
  return undefined;
}

const asksForShadowRoot = (node: Node | null): boolean =>
  node instanceof HTMLTemplateElement && node.hasAttribute("shadowrootmode");

const becameShadowRoot = (expected: Node, found: Cursor): boolean =>
  asksForShadowRoot(expected) && !asksForShadowRoot(found);

/** Whether the string is what a field or option shows. The value of a box is not. */
const isStateOf = (element: Element, { name }: StringPlan): boolean =>
  !name || name === "checked" || name === "selected" || (name === "value" && isTyped(element));

const isTyped = (element: Element): boolean => element.localName !== "option" && !isCheckable(element);
