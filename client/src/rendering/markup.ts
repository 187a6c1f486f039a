import { type Branch, branchOf, type Shape, type Shapes, type Template, type TreeNode } from "./tree";

/** A comment with this text stands in for a stream's rows, which are put by its operations, until it is hydrated. */
export const STREAM_MARK = "stream";

const escaped = (text: string): string => text.replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The markup that the server would write for a node. `wrapOwner` can add marks around each owner's. */
export function markupOf(
  node: TreeNode,
  shapes: Shapes,
  wrapOwner?: (owner: Branch, markup: string) => string,
): string {
  const write = (inner: TreeNode) => markupOf(inner, shapes, wrapOwner);
  if (typeof node === "string") return escaped(node);
  if (Array.isArray(node)) {
    const [literals, holes] = shapes[node[0]] as Shape;
    let markup = literals[0] as string;
    for (const [index, hole] of holes.entries()) {
      const value = node[index + 1] as TreeNode;
      markup += typeof hole === "string" && value !== null ? ` ${hole}="${write(value)}"` : write(value);
      markup += literals[index + 1];
    }
    return markup;
  }
  const branch = branchOf(node);
  if (branch.l) return branch.l.map((row) => write(row as Template)).join("");
  if (branch.m) return `<!--${STREAM_MARK}-->`;
  if (branch.o === undefined) return branch.r ?? "";
  const inner = write(branch.v);
  return wrapOwner?.(branch, inner) ?? inner;
}
