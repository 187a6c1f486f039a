import { rootOf } from "../dom/elements";
import { payloadOf } from "../fields/payload";
import { isClick } from "../rendering/changes";
import type { Page } from "../views/page";
import { confirmed } from "../views/sender";

export interface Triggering {
  /** Names the loading class, if not the binding itself. */
  kind?: string;
  meta?: object;
  /** The element whose value goes along, if not the one with the binding. */
  source?: Element;
  /** More for the payload, where the element's own values leave room. */
  detail?: object;
}

/** Sends the event that an element's `live-<binding>` names. Says so if the user declined it, or it was one too many. */
export type Trigger = (element: Element, binding: string, how?: Triggering) => "declined" | "dropped" | undefined;

export function triggerOn({ sender, pacing }: Pick<Page, "sender" | "pacing">): Trigger {
  return (element, binding, { kind = binding, meta, detail, source = element } = {}) => {
    const name = element.getAttribute(`live-${binding}`);
    if (!name || !rootOf(element)) return undefined;
    if (isClick(kind)) {
      if (!confirmed(element)) return "declined";
      if (!element.hasAttribute("live-debounce")) pacing.flush();
    }
    const send = () =>
      sender.send(element, name, { ...detail, ...payloadOf(element, source) }, { kind, meta, fields: [source] });
    if (kind === "blur" || kind === "focus") send();
    else if (!pacing.pace(kind, element, element, send)) return "dropped";
    return undefined;
  };
}
