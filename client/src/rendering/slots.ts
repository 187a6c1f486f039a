// Where a tree's holes are in the page.

import { isElement } from "../dom/elements";
import type { PlanNode, StringPlan } from "./plan";
import { Mismatch } from "./tree";

/** The nodes between two comments, or without those, all of `parent`'s children. */
export interface NodeRange {
  parent: ParentNode;
  start?: ChildNode;
  end?: ChildNode;
}

/** A node hole. */
export interface Slot extends NodeRange {
  /** The owner of the template that has this hole, unless an element around the hole already stands for it. */
  outerOwner?: number;
  /** The same for what is in the hole. */
  owner?: number;
  /** A template, or a list's rows. Text, raw markup and streams need nothing. */
  content?: Instance | Instance[];
}

/** An attribute, or the text of a textarea or title, that has holes. */
export interface StringBinding {
  element: Element;
  plan: PlanNode;
  string: StringPlan;
}

/** A template in the page. A hole inside `live-update="ignore"` has no entry. */
export interface Instance {
  holes: (Slot | StringBinding | undefined)[];
  /** Its own top-level nodes, between which the content of its top-level holes stands. */
  nodes: ChildNode[];
}

/** The children of `parent` from `first` to `last`, both included. */
export function nodesFrom(parent: ParentNode, first?: ChildNode, last?: ChildNode): ChildNode[] {
  const nodes: ChildNode[] = [];
  for (let node: ChildNode | null | undefined = first; node?.parentNode === parent; node = node.nextSibling) {
    nodes.push(node);
    if (node === last) return nodes;
  }
  throw new Mismatch();
}

export const nodesIn = ({ parent, start, end }: NodeRange): ChildNode[] =>
  start ? nodesFrom(parent, start, end).slice(1, -1) : [...parent.childNodes];

export const firstIn = ({ parent, start }: NodeRange): ChildNode | null =>
  start ? start.nextSibling : parent.firstChild;

/** Makes an instance, and what is in its holes, refer to `fresh` wherever it referred to `old`. */
export function rebind({ holes, nodes }: Instance, old: Element, fresh: Element): void {
  if (nodes.includes(old)) nodes[nodes.indexOf(old)] = fresh;
  for (const hole of holes) {
    if (hole && "element" in hole) {
      if (hole.element === old) hole.element = fresh;
    } else if (hole?.parent === old) {
      hole.parent = fresh;
      for (const inner of [hole.content ?? []].flat()) rebind(inner, old, fresh);
    }
  }
}

/** An element's `live-update`, if that takes its content out of the tree's hands. */
export function updateModeOf(node: Node): "ignore" | "append" | "prepend" | undefined {
  const mode = isElement(node) ? node.getAttribute("live-update") : null;
  return mode === "ignore" || mode === "append" || mode === "prepend" ? mode : undefined;
}
