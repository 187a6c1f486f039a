// Where a shape's holes are among its nodes, learnt by letting the browser parse it once with a mark in each hole.

import { contentOf, isElement } from "../dom/elements";
import type { Parser } from "./parser";
import { ATTRIBUTE_PART_HOLE, Mismatch, type Shape, TEXT_PART_HOLE } from "./tree";

/** An attribute that has holes, or without a name, the text of a textarea or title. */
export interface StringPlan {
  name?: string;
  /** Fixed text, and the numbers of holes. */
  parts: (string | number)[];
  /** Whether the attribute is one hole, whose `null` removes it. */
  isWhole?: boolean;
}

/** A node of a shape. Only an element that has holes in it has children, and only up to the last of them. */
export interface PlanNode {
  /** As parsed from the shape. */
  node: ChildNode;
  /** The node hole that stands here. */
  hole?: number;
  strings: StringPlan[];
  children: PlanNode[];
}

// Noncharacters, which no template holds. A hole is its number between two of a kind.
const IN_ATTRIBUTE = "\uFDD0";
const IN_CONTENT = "\uFDD1";

const ATTRIBUTE_WITH_HOLE = /([^\s"]+)="(?=[^"]*\uFDD0)/g;
const RENAMED_ATTRIBUTE = /^\uFDD0(\S+) (.*)/s;

export class Plans {
  #parser: Parser;
  /** By shape, and by the SVG or MathML element that it is parsed in, if any. */
  #plans = new WeakMap<Shape, Record<string, PlanNode[]>>();

  constructor(parser: Parser) {
    this.#parser = parser;
  }

  of(shape: Shape, parent: ParentNode): PlanNode[] {
    const foreign = isElement(parent) && !(parent instanceof HTMLElement) ? parent : undefined;
    const context = foreign ? foreign.namespaceURI + foreign.localName : "";
    const byContext = this.#plans.get(shape) ?? {};
    this.#plans.set(shape, byContext);
    byContext[context] ??= this.#make(shape, foreign);
    return byContext[context];
  }

  #make(shape: Shape, parent?: Element): PlanNode[] {
    const plan = [...this.#parser.parseLiterally(markedUp(shape), parent).childNodes].map(planOf);
    if (new Set(plan.flatMap(holesIn)).size < shape[1].length) throw new Mismatch(shape);
    return plan;
  }
}

function markedUp([literals, holes]: Shape): string {
  let markup = literals[0] as string;
  for (const [index, hole] of holes.entries()) {
    const inAttribute = IN_ATTRIBUTE + index + IN_ATTRIBUTE;
    const inContent = IN_CONTENT + index + IN_CONTENT;
    if (typeof hole === "string") markup += ` ${hole}="${IN_CONTENT}${inAttribute}"`;
    else if (hole === ATTRIBUTE_PART_HOLE) markup += inAttribute;
    else if (hole === TEXT_PART_HOLE) markup += inContent;
    else markup += `<!--${inContent}-->`;
    markup += literals[index + 1];
  }
  // An attribute with a hole moves under another name, since SVG would log an error for a mark in `r` or `d`.
  return markup.replace(ATTRIBUTE_WITH_HOLE, (_, name, offset) => `_${offset}="${IN_ATTRIBUTE}${name} `);
}

function planOf(node: ChildNode): PlanNode {
  const plan: PlanNode = { node, strings: [], children: [] };
  if (node instanceof Comment && node.data.startsWith(IN_CONTENT)) {
    plan.hole = partsOf(node.data, IN_CONTENT)[1] as number;
  }
  if (!isElement(node)) return plan;

  for (const attribute of node.getAttributeNames()) {
    const [, name, text = ""] = RENAMED_ATTRIBUTE.exec(node.getAttribute(attribute) as string) ?? [];
    if (!name) continue;
    const isWhole = text.startsWith(IN_CONTENT);
    const parts = partsOf(text, IN_ATTRIBUTE);
    plan.strings.push({ name, isWhole, parts: isWhole ? parts.slice(1, 2) : parts });
  }
  const text = node.firstChild;
  if (text instanceof Text && text.data.includes(IN_CONTENT)) {
    plan.strings.push({ parts: partsOf(text.data, IN_CONTENT) });
  }
  const children = [...contentOf(node).childNodes].map(planOf);
  plan.children = children.slice(0, children.findLastIndex((child) => holesIn(child).length > 0) + 1);
  return plan;
}

const partsOf = (text: string, mark: string): (string | number)[] =>
  text.split(mark).map((part, index) => (index % 2 ? Number(part) : part));

function holesIn({ hole, strings, children }: PlanNode): number[] {
  const own = [hole, ...strings.flatMap(({ parts }) => parts)].filter((part) => typeof part === "number");
  return [...own, ...children.flatMap(holesIn)];
}
