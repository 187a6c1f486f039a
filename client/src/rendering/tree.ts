// A view's tree and its patches, as docs/protocol.md describes them.

export const ATTRIBUTE_PART_HOLE = 2;
export const TEXT_PART_HOLE = 3;

const REMOVE_ROWS = -1;
const INSERT_ROWS = -2;
const MOVE_ROW = -3;

export type Shape = [literals: string[], holes: (number | string)[]];
export type Template = [shape: number, ...values: TreeNode[]];
export type StreamOperation =
  ["append" | "prepend" | "update", TreeNode] | ["remove", string] | ["keep", number] | ["clear"];

/** A list, raw markup, an owner or a stream; or, in a patch, a wrapped template. */
export interface Branch {
  l?: (Template | number)[];
  r?: string;
  o?: number;
  v?: TreeNode;
  view?: boolean;
  m?: StreamOperation[];
  t?: Template;
}

/** `0` and `undefined` stand for what an outline leaves out. */
export type TreeNode = string | null | 0 | undefined | Template | Branch;
export type Change = string | null | Branch | Steps;
export type Steps = (number | Change | Template[])[];

/** By id. The server sends each once per connection, and again under any id that means something new. */
export type Shapes = Record<number, Shape>;

/** The node's keys, if it is a branch. */
export const branchOf = (node: TreeNode): Branch => (Array.isArray(node) ? {} : Object(node));

/** One step of a patch to a template or a list. */
export type Step =
  | { kind: "change"; index: number; change: Change }
  | { kind: "remove"; index: number; count: number }
  | { kind: "insert"; index: number; rows: Template[] }
  | { kind: "move"; index: number; to: number };

export function readSteps(items: Steps): Step[] {
  const steps: Step[] = [];
  for (let at = 0; at < items.length; ) {
    const first = items[at++] as number;
    if (first >= 0) {
      steps.push({ kind: "change", index: first, change: items[at++] as Change });
      continue;
    }
    const index = items[at++] as number;
    const argument = items[at++];
    if (first === REMOVE_ROWS) steps.push({ kind: "remove", index, count: argument as number });
    else if (first === INSERT_ROWS) steps.push({ kind: "insert", index, rows: argument as Template[] });
    else if (first === MOVE_ROW) steps.push({ kind: "move", index, to: argument as number });
  }
  return steps;
}

/** The DOM is not as the tree says: something else has changed it, or the parser restructured the markup. */
export class Mismatch extends Error {
  constructor(shape?: Shape) {
    super(shape?.[0].join("{…}"));
  }
}
