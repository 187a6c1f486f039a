import { contains, isElement, place, setAttribute } from "../dom/elements";
import { setText } from "../dom/text";
import type { RenderContext } from "./context";
import type { Hydrator } from "./hydrate";
import { morphRange, putRows } from "./morph";
import { hasHistory, renew } from "./renew";
import { type Instance, nodesFrom, nodesIn, type Slot, type StringBinding, updateModeOf } from "./slots";
import { type Branch, branchOf, type Change, Mismatch, readSteps, type Step, type Steps, type Template } from "./tree";

/** Follows a patch's indexes to the nodes that hydration has found. */
export class Patcher {
  #context: RenderContext;
  #root: Node;
  #hydrator: Hydrator;

  constructor(context: RenderContext, root: Node, hydrator: Hydrator) {
    this.#context = context;
    this.#root = root;
    this.#hydrator = hydrator;
  }

  /** Applies a change to a node hole. Throws a `Mismatch` if the nodes that it needs are gone or displaced. */
  patch(slot: Slot, change: Change): void {
    const { content } = slot;
    if (!Array.isArray(change)) this.#replace(slot, change);
    else if (Array.isArray(content)) this.#patchList(slot, content, readSteps(change));
    else if (content) this.#patchTemplate(content, change);
    else throw new Mismatch();
  }

  #patchTemplate(instance: Instance, steps: Steps): void {
    const values: (string | null)[] = [];
    const strings = new Set<StringBinding>();
    let failure: unknown;
    for (const step of readSteps(steps)) {
      const hole = instance.holes[step.index];
      if (!hole || step.kind !== "change") continue;
      if ("element" in hole) {
        values[step.index] = step.change as string | null;
        strings.add(hole);
        continue;
      }
      try {
        this.patch(hole, step.change);
      } catch (error) {
        // The other holes are still patched, since a resync would not bring a stream's rows again.
        failure = error;
      }
    }
    if (failure) throw failure;

    for (const binding of strings) {
      this.#expectInPage(binding.element);
      if (binding.string.name === "id" && hasHistory(binding.element)) renew(this.#context, instance, binding);
    }
    for (const { element, string } of strings) {
      const parts = string.parts.map((part) => (typeof part === "number" ? values[part] : part));
      this.#patchString(element, string.name, string.isWhole ? (parts[0] ?? null) : parts.join(""));
    }
  }

  #patchString(element: Element, name: string | undefined, value: string | null): void {
    const { attributes, changes, options, parser } = this.#context;
    if (!name) {
      changes.changing(element);
      element.textContent = value;
    } else if (options.onBeforeElUpdated) {
      const to = parser.inertCopy(element, false);
      setAttribute(to, name, value);
      if (options.onBeforeElUpdated(element, to) !== false) attributes.render(element, name, to.getAttribute(name));
    } else {
      attributes.render(element, name, value);
    }
  }

  #patchList(slot: Slot, rows: Instance[], steps: Step[]): void {
    if (onlyPrepends(steps)) this.#context.changes.prepending(rows[0]?.nodes.find(isElement));
    for (const step of steps) {
      const { index } = step;
      if (step.kind === "remove") this.#spliceRows(slot, rows, index, step.count, []);
      else if (step.kind === "insert") this.#spliceRows(slot, rows, index, 0, step.rows);
      else if (step.kind === "move") this.#moveRow(slot, rows, index, step.to);
      else if (Array.isArray(step.change)) this.#patchTemplate(rows[index] as Instance, step.change);
      else this.#spliceRows(slot, rows, index, 1, [branchOf(step.change).t as Template]);
    }
  }

  #spliceRows(slot: Slot, rows: Instance[], index: number, count: number, templates: Template[]): void {
    const { changes } = this.#context;
    const { parent } = slot;
    this.#willChange(parent);
    for (const row of rows.splice(index, count)) for (const node of nodesOf(row, parent)) changes.remove(node);
    if (!templates.length) return;

    const before = startOf(rows[index], slot);
    const nodes = this.#hydrator.parse({ l: templates }, parent);
    for (const node of nodes) changes.insert(parent, node, before);
    const [inserted] = this.#hydrator.hydrateRows(slot, templates, nodes[0] ?? null);
    // Spread into one call, a long list would overflow the stack.
    for (const row of inserted.concat(rows.splice(index))) rows.push(row);
  }

  #moveRow(slot: Slot, rows: Instance[], from: number, to: number): void {
    this.#willChange(slot.parent);
    const row = rows.splice(from, 1)[0] as Instance;
    const before = startOf(rows[to], slot);
    for (const node of nodesOf(row, slot.parent)) place(slot.parent, node, before);
    rows.splice(to, 0, row);
  }

  #replace(slot: Slot, change: string | null | Branch): void {
    const { changes, marks } = this.#context;
    const { parent } = slot;
    const node = branchOf(change).t ?? change;
    const { m: operations, r: raw } = branchOf(node);
    this.#willChange(parent);

    const mode = updateModeOf(parent);
    if (mode === "append" || mode === "prepend") {
      putRows(this.#context, slot, this.#hydrator.parseRows(node, parent), mode);
      return;
    }
    const wasStream = marks.of(parent).stream === slot;
    if (!operations || !wasStream) {
      const old = nodesIn(slot);
      if (wasStream) marks.set(parent, { stream: undefined });
      if (typeof node === "string" && node && old.length === 1 && old[0] instanceof Text) {
        setText(old[0], node);
      } else if (raw !== undefined && !wasStream && !slot.content) {
        morphRange(this.#context, slot, this.#hydrator.parse(node, parent));
      } else {
        for (const child of old) changes.remove(child);
        for (const child of node ? this.#hydrator.parse(node, parent) : [])
          changes.insert(parent, child, slot.end ?? null);
      }
    }
    this.#hydrator.hydrate(slot, node);
  }

  #willChange(parent: Node): void {
    this.#expectInPage(parent);
    this.#context.changes.changing(parent);
  }

  /** The content of a template element and of a twin is never connected, and belongs to another document. */
  #expectInPage(node: Node): void {
    if (!node.isConnected && node.ownerDocument === document && !contains(this.#root, node)) throw new Mismatch();
  }
}

/** Whether rows come at the top of a list that otherwise stays, apart from changes to rows and from rows that go. */
function onlyPrepends(steps: Step[]): boolean {
  const [first, ...others] = steps.filter(({ kind }) => kind === "insert" || kind === "move");
  return first?.kind === "insert" && first.index === 0 && !others.length;
}

function nodesOf({ nodes }: Instance, parent: ParentNode): ChildNode[] {
  const range = nodesFrom(parent, nodes[0], nodes.at(-1));
  if (nodes.some((node) => !range.includes(node))) throw new Mismatch();
  return range;
}

/** The first node of a row, or without a row, the end of the list. */
function startOf(row: Instance | undefined, { parent, end }: Slot): ChildNode | null {
  const node = row?.nodes[0] ?? end ?? null;
  if (node && node.parentNode !== parent) throw new Mismatch();
  return node;
}
