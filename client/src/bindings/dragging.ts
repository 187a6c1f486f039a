import { capture } from "../dom/events";
import { RowOrder } from "../rendering/row-order";
import type { Page } from "../views/page";

/**
 * Each update puts rows that a script has moved back in the server's order. They keep the script's order for as long
 * as the user is dragging, and until the server has answered what the drop sent.
 */
export function followDragging({ context, fields }: Pick<Page, "context" | "fields">): void {
  const order = new RowOrder(context.marks, context.outside);
  let isPressed = false;
  let isDragging = false;
  let isPutOff = false;
  let moveAgain: (() => void) | undefined;

  context.changes.observe({
    starting() {
      moveAgain = order.restore();
    },
    applied() {
      isPutOff = !!moveAgain && (isPressed || isDragging || fields.messages.unanswered.length > 0);
      if (isPutOff) moveAgain?.();
    },
  });

  const release = () => {
    isPressed = isDragging = false;
    // By then the drop has sent its event, if it has one.
    if (isPutOff) setTimeout(() => context.changes.apply(() => {}));
  };
  capture("pointerdown", () => (isPressed = true));
  capture("dragstart", () => (isDragging = true));
  // The browser cancels the pointer when a drag of its own begins.
  capture("pointercancel", () => isDragging || release());
  for (const type of ["pointerup", "drop", "dragend"] as const) capture(type, release);
}
