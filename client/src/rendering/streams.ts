import { isElement, isMark } from "../dom/elements";
import type { RenderContext } from "./context";
import { STREAM_MARK } from "./markup";
import { putRows, rowWithId } from "./morph";
import { firstIn, nodesIn, type Slot } from "./slots";
import type { StreamOperation, TreeNode } from "./tree";

/** Applies a stream's operations to its rows, which only the page remembers. */
export function applyStream(
  context: RenderContext,
  slot: Slot,
  operations: StreamOperation[],
  parseRows: (node: TreeNode, parent: ParentNode) => Element[],
): void {
  const { changes, marks } = context;
  const first = firstIn(slot);
  if (isMark(first, STREAM_MARK)) first?.remove();
  marks.set(slot.parent, { stream: slot, holdsRows: true });

  for (const [name, argument] of operations) {
    changes.changing(slot.parent);
    if (name === "remove") {
      const row = rowWithId(slot, argument);
      if (row) changes.remove(row);
    } else if (name === "clear") {
      for (const node of nodesIn(slot)) changes.remove(node);
    } else if (name === "keep") {
      const rows = nodesIn(slot).filter(isElement);
      for (const row of argument < 0 ? rows.slice(0, argument) : rows.slice(argument)) changes.remove(row);
    } else {
      putRows(context, slot, parseRows(argument, slot.parent), name);
    }
  }
}
