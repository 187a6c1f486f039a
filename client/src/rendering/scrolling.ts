import { parentOf } from "../dom/elements";
import type { PatchObserver } from "./changes";

interface Anchor {
  row: Element;
  offset: number;
}

/**
 * Keeps what the reader sees in its place when rows are put above it. Browsers do so themselves only in a box that is
 * not at its very top, and Safari not at all.
 */
export function keepReadersPlace(): PatchObserver {
  const anchors = new Map<Element, Anchor>();
  return {
    prepending(row) {
      const box = scrollingBoxOf(row);
      if (!box || anchors.has(box)) return;
      const offset = offsetIn(box, row);
      // A list that begins further down is not what the reader is looking at. On the page itself, that is any whose
      // start is in sight, so that news at the top of a feed shows.
      const isBeingRead = box === document.scrollingElement ? offset < 0 : offset < box.clientHeight;
      if (isBeingRead) anchors.set(box, { row, offset });
    },
    patched() {
      for (const [box, { row, offset }] of anchors) {
        if (row.isConnected) box.scrollBy({ top: offsetIn(box, row) - offset, behavior: "instant" });
      }
      anchors.clear();
    },
  };
}

function offsetIn(box: Element, row: Element): number {
  const top = box === document.scrollingElement ? 0 : box.getBoundingClientRect().top;
  return row.getBoundingClientRect().top - top;
}

/** The nearest element around the row that scrolls, unless `overflow-anchor: none` opts out on the way there. */
function scrollingBoxOf(row: Element): Element | undefined {
  for (let box = parentOf(row); box; box = parentOf(box)) {
    const { overflowAnchor, overflowY } = getComputedStyle(box);
    if (overflowAnchor === "none") break;
    if (box === document.scrollingElement) return box;
    if (/auto|scroll/.test(overflowY) && box.scrollHeight > box.clientHeight) return box;
  }
  return undefined;
}
